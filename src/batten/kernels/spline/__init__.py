"""B-splines and their span polynomials, evaluated."""
