"""What only a curve in the plane has."""
