"""What goes with a traveller: the nearest place, a frame, and carried values."""
