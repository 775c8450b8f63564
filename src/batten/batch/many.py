"""Even samples of many curves in one call."""

import inspect
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Bools, Floats, Ints
from batten.batch.compiled import Cubics, chunk_cuts
from batten.batch.packing import PackedPoints, pack_points
from batten.batch.result import Resampled
from batten.errors import BattenError, check_choice
from batten.fitting.families import FAMILIES, Cubic, Family
from batten.fitting.knots import check_knot_rule
from batten.fitting.oddities import quietly
from batten.fitting.parameters.methods import ALL_METHODS
from batten.geometry.curve import Curve
from batten.geometry.length.spacing import Spacing, as_spacing
from batten.geometry.spline.curve_rows import offsets_of
from batten.inputs import as_degree, as_positive, check_sample_count
from batten.kernels.fitting.polygon import chord_lengths
from batten.kernels.length.spacing import COUNT
from batten.kernels.runtime.threads import in_chunks
from batten.messages import option

_FAMILIES = {name: family for name, family in FAMILIES.items() if family.interpolates}
_ADVICE = "take a longer step, or fewer curves at a time"


class ChunkSamples(NamedTuple):
    """The fields of `Resampled` for some of its curves. A length of NaN marks one not yet done."""

    points: Floats
    counts: Ints
    lengths: Floats
    steps: Floats
    node_distances: Floats


def resample_many(
    curves: Any,
    count: int | None = None,
    *,
    step: float | None = None,
    max_step: float | None = None,
    offsets: ArrayLike | None = None,
    spline: str = "bspline",
    closed: bool | ArrayLike = False,
    tolerance: float | None = None,
    errors: str = "raise",
    **options: Any,
) -> Resampled:
    """Fit a curve through each set of points, and sample it as `Curve.resample` does.

    Cubics by the exponent methods with natural knots, and the local cubics with mirrored ends and
    no tension, run in compiled code on all cores. Any other kind goes one curve at a time.

    Args:
        curves: A sequence of `(n, dimension)` arrays, an `(m, n, dimension)` array, Shapely lines,
            or flat points that go with `offsets`.
        count, step, max_step, tolerance: As for `Curve.resample`.
        offsets: Where each curve starts in flat points, and then where the last ends.
        spline: "bspline", "catmull-rom" or "bessel-overhauser".
        closed: For all curves, or one for each.
        errors: A bad curve will "raise", or with "skip" come out empty and be listed in `skipped`.
        options: Those of the spline's builder, such as `method`, `degree`, `knots` or `alpha`.

    >>> result = resample_many([[(0, 0), (3, 4)], [(0, 0), (1, 0), (2, 0)]], step=1)
    >>> result.lengths.round(9), result.offsets
    (array([5., 2.]), array([0, 6, 9]))
    """
    check_choice("errors", errors, ("raise", "skip"))
    family = _family(spline, options)
    build, cubic = partial(family.build, **options), family.compiled_kind(options)
    packed = pack_points(curves, offsets)
    loops = _closures(closed, len(packed.offsets) - 1)
    request = as_spacing(count, step, max_step, bool(loops.any()))
    within = None if tolerance is None else as_positive(tolerance, option("tolerance"))
    _refuse_too_many(packed, request)

    admit = _Tally().add
    whole = _compiled(packed, loops, cubic, request, within or 0.0, admit)
    late: dict[int, Floats] = {}
    skipped: dict[int, str] = {}
    for index in np.flatnonzero(np.isnan(whole.lengths)).tolist():
        rows = slice(*packed.offsets[index : index + 2])
        try:
            if index in packed.faults:
                raise BattenError(packed.faults[index])
            with quietly():  # As the compiled curves are.
                curve = build(packed.points[rows], closed=bool(loops[index]))
            late[index] = curve.resample(count, step=step, max_step=max_step, tolerance=within)
        except BattenError as error:
            if errors == "raise":
                raise BattenError(f'curve {index}: {error} (errors="skip" leaves it out)') from None
            skipped[index], whole.lengths[index], whole.node_distances[rows] = (
                error.message,
                0.0,
                0.0,
            )
            continue
        admit(len(late[index]))
        whole.lengths[index] = curve.length
        whole.steps[index] = request.plan(curve.length, curve._length_map.floor, curve.closed)[1]
        whole.node_distances[rows] = _node_distances(curve, rows.stop - rows.start)
    points, starts = _with_late_curves(whole, late)
    return Resampled(
        points, starts, whole.lengths, whole.steps, loops, whole.node_distances, skipped
    )


def _family(spline: str, options: dict[str, Any]) -> Family:
    """A bad option is the caller's fault and no curve's, so it is refused even when skipping."""
    check_choice("spline", spline, _FAMILIES)
    known = inspect.signature(FAMILIES[spline].build).parameters.keys() - {"points", "closed"}
    for name in options.keys() - known:
        raise BattenError(f"spline={spline!r} takes {', '.join(sorted(known))}; got {name}")
    check_choice(option("method"), options.get("method", "centripetal"), ALL_METHODS)
    check_knot_rule(options.get("knots"))
    as_degree(options.get("degree", 3))
    return FAMILIES[spline]


def _closures(closed: Any, count: int) -> Bools:
    flags = np.asarray(closed)
    if flags.shape not in ((), (count,)) or flags.dtype.kind not in "bi":
        raise BattenError(f"closed must be True, False, or one of those for each of {count} curves")
    return np.broadcast_to(flags, count).astype(np.bool_)


def _refuse_too_many(packed: PackedPoints, request: Spacing) -> None:
    """Refuse at once what is sure to pass the limit. No curve is shorter than its polygon."""
    if request.rule == COUNT:
        check_sample_count(request.value * (len(packed.offsets) - 1), "take fewer curves at a time")
    elif len(packed.points):
        chords = np.zeros(len(packed.points) + 1)
        chord_lengths(packed.points, chords[1:-1])
        chords[packed.offsets] = 0.0
        check_sample_count(float(chords.sum(where=chords < 1e100)) / request.value, _ADVICE)


class _Tally:
    """Counts the samples of all threads against the limit."""

    def __init__(self) -> None:
        self._total, self._lock = 0.0, threading.Lock()

    def add(self, samples: float) -> None:
        with self._lock:
            self._total += float(samples)
            check_sample_count(self._total, _ADVICE)


def _compiled(
    packed: PackedPoints,
    loops: Bools,
    cubic: Cubic | None,
    request: Spacing,
    tolerance: float,
    admit: Callable[[float], None],
) -> ChunkSamples:
    points, offsets, _ = packed
    count, dimension = len(loops), points.shape[1]
    if cubic is None or not count:
        undone = np.zeros(count, np.int64), np.full(count, np.nan), np.zeros(count)
        return ChunkSamples(np.empty((0, dimension)), *undone, np.zeros(len(points)))
    cuts = chunk_cuts(offsets)
    # With a count, each chunk knows its place in the result, which spares a copy of it all.
    each = int(request.value) if request.rule == COUNT else 0
    room = np.empty((each * count, dimension))

    def chunk(number: int, _: int) -> ChunkSamples:
        first, stop = cuts[number : number + 2]
        own, starts = points[offsets[first] : offsets[stop]], offsets[first : stop + 1]
        curves = Cubics(own, starts - starts[0], loops[first:stop], cubic)
        plan = curves.plan(request, tolerance)
        admit(plan.counts.sum())
        counts = plan.counts.astype(np.int64)
        samples = curves.sample(plan, room[each * first :] if each else None)
        return ChunkSamples(samples, counts, curves.lengths, plan.steps, curves.node_distances)

    samples, *rest = zip(*in_chunks(chunk, len(cuts) - 1, 1), strict=True)
    filled = each and sum(map(len, samples)) == len(room)
    return ChunkSamples(room if filled else np.concatenate(samples), *map(np.concatenate, rest))


def _node_distances(curve: Curve, count: int) -> Floats:
    """Guide points have no node, so they count as at their ends."""
    distances = curve.by_length().distance_at(curve.nodes)
    return np.pad(distances, (count - len(distances)) // 2, mode="edge")


def _with_late_curves(whole: ChunkSamples, late: dict[int, Floats]) -> tuple[Floats, Ints]:
    """Put the samples of curves that went one at a time in their places among the rest."""
    if not late:
        return whole.points, offsets_of(whole.counts)
    indices, counts = list(late), whole.counts.copy()
    counts[indices] = [len(samples) for samples in late.values()]
    early = np.split(whole.points, offsets_of(whole.counts)[indices])
    pairs = zip(early, late.values(), strict=False)
    return np.concatenate([*(part for pair in pairs for part in pair), early[-1]]), offsets_of(
        counts
    )
