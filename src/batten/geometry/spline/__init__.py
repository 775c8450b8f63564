"""A B-spline's definition and its span polynomials, on which every other room builds."""
