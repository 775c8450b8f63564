"""The main job: even samples of each line, with its columns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import nlargest

import numpy as np

from batten.errors import BattenError
from batten.features.deriving import with_columns, with_points
from batten.features.feature import Feature
from batten.features.rotations import check_angles
from batten.formats.tables.cells import is_text
from batten.jobs.fitting import fit_and_check, fit_feature
from batten.jobs.loops import MOST_SUSPECTS, LoopNotes
from batten.jobs.quantities import Samples, measure
from batten.jobs.recipe import Recipe
from batten.jobs.resample.carrying import carry_columns
from batten.jobs.resample.packed import FEWEST_CURVES, bundle_of, can_bundle, resample_bundle
from batten.jobs.resample.sampling import Sampling
from batten.jobs.skipping import Skips
from batten.messages import option


def check_sampling_suits(features: Sequence[Feature], sampling: Sampling) -> None:
    """Refuse options that would have no effect on these features."""
    if sampling.spacing == "time" and not any(line.time_column for line in features):
        raise BattenError(
            f"{option('spacing', 'time')} needs {option('time', ...)}, to name the column of times"
        )
    if sampling.angles:
        columns = (pair for line in features for pair in line.columns.items())
        numbers = {name: None for name, column in columns if column.dtype.kind in "fiu"}
        check_angles(sampling.angles, numbers)


def resample_features(
    features: Sequence[Feature], recipe: Recipe, sampling: Sampling, skips: Skips | None = None
) -> Iterator[Feature]:
    """Each line resampled, in order. Many lines go in bundles, as far as they can."""
    skips, loops, done = skips or Skips(), LoopNotes(recipe), 0
    ready, bulges = _in_bundles(features, recipe, sampling)
    suspects = set(nlargest(MOST_SUSPECTS, bulges, key=bulges.__getitem__))
    for index in range(len(features)):
        with skips.attempt(features, index):
            if index in suspects or index not in ready:
                fitted = fit_and_check(features, index, loops)
            yield ready.get(index) or resample_feature(fitted, recipe, sampling)
            done += 1
    skips.finish(done)


def resample_feature(feature: Feature, recipe: Recipe, sampling: Sampling) -> Feature:
    """One line resampled. Its own columns are carried along, and the measured ones follow them."""
    feature = fit_feature(feature, recipe)
    curve = recipe.curve(feature)
    if not feature.columns and not sampling.measures:
        return with_points(feature, sampling.points(curve), closed=curve.closed)
    samples = Samples(curve, sampling.places(curve), feature.space, sampling.up, sampling.tolerance)
    carried = carry_columns(feature, samples, sampling.angles) if feature.columns else {}
    result = with_points(feature, samples.points, closed=curve.closed)
    return with_columns(replace(result, columns=carried), measure(samples, sampling.measures))


def _in_bundles(
    features: Sequence[Feature], recipe: Recipe, sampling: Sampling
) -> tuple[dict[int, Feature], dict[int, float]]:
    """The results and the bulges of the lines that can be bundled, by their indices."""
    ready: dict[int, Feature] = {}
    bulges: dict[int, float] = {}
    if len(features) < FEWEST_CURVES or not can_bundle(recipe, sampling):
        return ready, bulges
    alike = defaultdict(list)
    for index, line in enumerate(features):
        if line.curve is None and not line.time_column and len(line.points):
            kinds = ((name, is_text(one) or one.dtype.str) for name, one in line.columns.items())
            alike[line.geographic, line.points.shape[1], *kinds].append(index)
    for indices in alike.values():
        bundle = bundle_of([features[index] for index in indices], closed=recipe.closed)
        if batch := resample_bundle(bundle, recipe, sampling):
            for place, index in enumerate(np.take(indices, batch.indices).tolist()):
                ready[index] = batch.samples.line(place, like=features[index])
                bulges[index] = batch.bulges[place]
    return ready, bulges
