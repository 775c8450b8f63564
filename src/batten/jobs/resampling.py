"""The main job: even samples of each line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from batten.errors import BattenError, check_choice
from batten.formats.feature import Feature
from batten.geometry.sampling import SPACINGS
from batten.geometry.spacing import as_spacing
from batten.inputs import as_positive
from batten.jobs.lines import naming, with_points
from batten.jobs.recipe import Recipe


@dataclass(frozen=True)
class Sampling:
    """Which samples to take. Options that do not go together are refused, by their flags."""

    count: int | None = None
    step: float | None = None
    max_step: float | None = None
    spacing: str = "arc"
    keep_nodes: bool = False
    tolerance: float | None = None

    def __post_init__(self) -> None:
        if [self.count, self.step, self.max_step].count(None) != 2:
            raise BattenError("give exactly one of -n, --step and --max-step")
        as_spacing(self.count, self.step, self.max_step, closed=True)
        check_choice("--spacing", self.spacing, SPACINGS)
        if self.keep_nodes and self.max_step is None:
            raise BattenError("--keep-nodes goes with --max-step only")
        if self.tolerance is not None:
            as_positive(self.tolerance, "--tolerance")


def resample_features(
    features: Sequence[Feature], recipe: Recipe, sampling: Sampling
) -> Iterator[Feature]:
    """Each line resampled, in order."""
    for index, feature in enumerate(features):
        with naming(features, index):
            yield resample_feature(feature, recipe, sampling)


def resample_feature(feature: Feature, recipe: Recipe, sampling: Sampling) -> Feature:
    curve = recipe.curve(feature)
    return with_points(feature, curve.resample(**vars(sampling)), closed=curve.closed)
