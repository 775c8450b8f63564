"""From points to a curve or a surface: parameter rules, tangent rules and solvers."""
