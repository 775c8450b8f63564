"""The samples of many curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import overload

import numpy as np

from batten.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Resampled(Sequence[Floats]):
    """A sequence with an array of samples for each curve, all of them views of `points`.

    Attributes:
        points: Every sample, of shape `(total, dimension)`.
        offsets: Curve i is `points[offsets[i]:offsets[i + 1]]`.
        lengths: The length of each curve; 0 for a skipped one.
        steps: The distance between each curve's samples, but for a short last gap.
        closed: Whether each curve is closed.
        node_distances: For each input point, the distance to it along its own curve.
        skipped: The reason for each curve that was left empty, by its index.
    """

    points: Floats
    offsets: Ints
    lengths: Floats
    steps: Floats
    closed: Bools
    node_distances: Floats
    skipped: dict[int, str]

    @cached_property
    def distances(self) -> Floats:
        """For each sample, the distance to it along its own curve."""
        counts = np.diff(self.offsets)
        ranks = np.arange(len(self.points)) - np.repeat(self.offsets[:-1], counts)
        distances: Floats = np.repeat(self.steps, counts) * ranks
        ending = (counts > 0) & ~self.closed
        distances[self.offsets[1:][ending] - 1] = self.lengths[ending]
        return distances

    def __len__(self) -> int:
        return len(self.lengths)

    @overload
    def __getitem__(self, index: int) -> Floats: ...
    @overload
    def __getitem__(self, index: slice) -> list[Floats]: ...
    def __getitem__(self, index: int | slice) -> Floats | list[Floats]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        return self.points[self.offsets[chosen] : self.offsets[chosen + 1]]

    def __repr__(self) -> str:
        skipped = f", {len(self.skipped)} skipped" if self.skipped else ""
        return f"<Resampled: {len(self)} curves, {len(self.points)} points{skipped}>"
