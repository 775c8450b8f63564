"""The main job: even samples of each line, with its columns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from batten.errors import BattenError
from batten.formats.feature import Feature
from batten.jobs.carrying import carry_columns
from batten.jobs.fitting import fit_feature, fit_features
from batten.jobs.lines import naming, with_columns, with_points
from batten.jobs.measures import Samples, measure
from batten.jobs.recipe import Recipe
from batten.jobs.sampling import Sampling
from batten.jobs.turning import check_angles


def check_sampling_suits(features: Sequence[Feature], sampling: Sampling) -> None:
    """Refuse options that would have no effect on these features."""
    if sampling.spacing == "time" and not any(line.time_column for line in features):
        raise BattenError("--spacing time needs --time, to name the column of times")
    if sampling.angles:
        columns = (pair for line in features for pair in line.columns.items())
        numbers = {name: None for name, column in columns if column.dtype.kind in "fiu"}
        check_angles(sampling.angles, numbers)


def resample_features(
    features: Sequence[Feature], recipe: Recipe, sampling: Sampling
) -> Iterator[Feature]:
    """Each line resampled, in order."""
    for index, feature in enumerate(fit_features(features, recipe)):
        with naming(features, index):
            yield resample_feature(feature, recipe, sampling)


def resample_feature(feature: Feature, recipe: Recipe, sampling: Sampling) -> Feature:
    """One line resampled. Its own columns are carried along, and the measured ones follow them."""
    feature = fit_feature(feature, recipe)
    curve = recipe.curve(feature)
    if not feature.columns and not sampling.measures:
        return with_points(feature, sampling.points(curve), closed=curve.closed)
    samples = Samples(
        curve, sampling.places(curve), feature.geographic, sampling.up, sampling.tolerance
    )
    carried = carry_columns(feature, samples, sampling.angles) if feature.columns else {}
    result = with_points(feature, samples.points, closed=curve.closed)
    return with_columns(replace(result, columns=carried), measure(samples, sampling.measures))
