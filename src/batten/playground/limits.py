"""How much the playground takes on. The commands have none of these limits."""

MOST_BYTES = 8_000_000
"""In one request, and so in a dropped file."""

MOST_POINTS = 5_000
MOST_LINES = 500
MOST_DOTS = 2_000
MOST_PER_SPAN = 50

MOST_SEARCHED = 20
"""In a saved file with more curves, the slow methods are not tried as those that made them."""

MOST_VERTICES = 20_000
"""In the polyline that draws a curve, however far the view is zoomed in."""

OVERLAY_SECONDS = 3.0
"""No further overlay is begun once a reply has taken this much of the processor's time."""
