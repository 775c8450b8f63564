"""A tree of tilted boxes round plane parts.

A *part* is a row of Bézier points, each x, y and a weight. Parts are grouped by where both their
ends lie, and a box is tilted along its parts' chords. So the turns of a spiral and the strokes of a
zigzag get thin boxes side by side, where upright boxes in the curve's order would all overlap.
A node gets its children only when a search first needs them.
"""

import math

from batten.arrays import Floats, Ints
from batten.kernels.runtime.jit import helper, inline

X, Y, WEIGHT = range(3)

COSINE, SINE, CENTRE_X, CENTRE_Y, HALF_LENGTH, HALF_WIDTH = range(6)
BOX_COLUMNS = 6

FIRST, STOP, CHILD = range(3)
"""A node holds the parts `order[FIRST:STOP]`. Its children are CHILD and the next, or it is 0."""
NODE_COLUMNS = 3


@helper
def _fit_box(parts: Floats, order: Ints, first: int, stop: int, boxes: Floats, node: int) -> None:
    last = parts.shape[1] - 1
    real = imaginary = 0.0
    for i in range(first, stop):  # Squared as complex numbers, opposite chords agree.
        x = parts[order[i], last, X] - parts[order[i], 0, X]
        y = parts[order[i], last, Y] - parts[order[i], 0, Y]
        real += x * x - y * y
        imaginary += 2.0 * x * y
    size = abs(real) + math.sqrt(real * real + imaginary * imaginary) + 1e-150
    cosine, sine = (size, imaginary) if real >= 0.0 else (imaginary, size)  # Half of that angle.
    size = math.sqrt(cosine * cosine + sine * sine)
    cosine, sine = cosine / size, sine / size
    back = right = math.inf
    front = left = -math.inf
    for i in range(first, stop):
        for k in range(last + 1):
            x, y = parts[order[i], k, X], parts[order[i], k, Y]
            along, beside = x * cosine + y * sine, y * cosine - x * sine
            back, front = min(back, along), max(front, along)
            right, left = min(right, beside), max(left, beside)
    along, beside = 0.5 * (back + front), 0.5 * (right + left)
    boxes[node, COSINE], boxes[node, SINE] = cosine, sine
    boxes[node, CENTRE_X] = along * cosine - beside * sine
    boxes[node, CENTRE_Y] = along * sine + beside * cosine
    boxes[node, HALF_LENGTH], boxes[node, HALF_WIDTH] = front - along, left - beside


@helper
def _partition(parts: Floats, order: Ints, first: int, stop: int, noise: float) -> int:
    """Split at the middle of whichever coordinate of whichever end varies most."""
    widest, middle, point, axis = noise, 0.0, -1, 0
    for choice in range(4):
        end = (choice >> 1) * (parts.shape[1] - 1)
        low, high = math.inf, -math.inf
        for i in range(first, stop):
            value = parts[order[i], end, choice & 1]
            low, high = min(low, value), max(high, value)
        if high - low > widest:
            widest, middle, point, axis = high - low, 0.5 * (low + high), end, choice & 1
    if point < 0:
        return (first + stop) >> 1
    split = first
    for i in range(first, stop):
        if parts[order[i], point, axis] < middle:
            order[i], order[split] = order[split], order[i]
            split += 1
    return split


@helper
def add_node(
    parts: Floats, order: Ints, first: int, stop: int, nodes: Ints, boxes: Floats, node: int
) -> None:
    nodes[node, FIRST], nodes[node, STOP], nodes[node, CHILD] = first, stop, 0
    _fit_box(parts, order, first, stop, boxes, node)


@inline
def is_leaf(nodes: Ints, node: int) -> bool:
    leaf: bool = nodes[node, STOP] - nodes[node, FIRST] == 1
    return leaf


@inline
def branch(
    parts: Floats, order: Ints, noise: float, nodes: Ints, boxes: Floats, node: int, child: int
) -> None:
    """Give a node its two children, and rearrange `order` to suit them."""
    first, stop = nodes[node, FIRST], nodes[node, STOP]
    middle, nodes[node, CHILD] = _partition(parts, order, first, stop, noise), child
    add_node(parts, order, first, middle, nodes, boxes, child)
    add_node(parts, order, middle, stop, nodes, boxes, child + 1)


@inline
def cannot_cross(boxes: Floats, a: int, b: int, noise: float, reach: float) -> bool:
    """A side of box a keeps box b out of reach. With no `reach`, lying on one line does too."""
    cosine, sine = boxes[a, COSINE], boxes[a, SINE]
    x, y = boxes[b, CENTRE_X] - boxes[a, CENTRE_X], boxes[b, CENTRE_Y] - boxes[a, CENTRE_Y]
    aligned = abs(cosine * boxes[b, COSINE] + sine * boxes[b, SINE])
    tilted = abs(cosine * boxes[b, SINE] - sine * boxes[b, COSINE])
    length = aligned * boxes[b, HALF_LENGTH] + tilted * boxes[b, HALF_WIDTH] + boxes[a, HALF_LENGTH]
    width = tilted * boxes[b, HALF_LENGTH] + aligned * boxes[b, HALF_WIDTH] + boxes[a, HALF_WIDTH]
    along, beside = abs(x * cosine + y * sine), abs(y * cosine - x * sine)
    apart: bool = max(along - length, beside - width) > max(noise, reach)
    return apart or (reach == 0.0 and beside + width <= noise)
