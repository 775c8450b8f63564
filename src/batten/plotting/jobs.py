"""The picture of a whole job, by its kind of sampler."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from batten.errors import BattenWarning
from batten.features.feature import Feature
from batten.formats.common.source import FilePath
from batten.jobs.fitting import fit_feature
from batten.jobs.moving import Moving
from batten.jobs.recipe import Recipe
from batten.jobs.resample.driver import Job
from batten.jobs.resample.sampling import Sampling
from batten.plotting.motion import moving_figure
from batten.plotting.resampling import resampling_figure
from batten.plotting.style import saving

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURES: dict[type, Callable[[Sequence[Feature], Recipe, Any], "Figure"]] = {
    Sampling: resampling_figure,
    Moving: moving_figure,
}


def job_figure(
    job: Job, features: Sequence[Feature], results: Sequence[Feature | None]
) -> "Figure":
    """Of the lines that have results. The job has given their notes already."""
    with warnings.catch_warnings(action="ignore", category=BattenWarning):
        pairs = zip(features, results, strict=True)
        fitted = [fit_feature(line, job.recipe) for line, result in pairs if result is not None]
        return _FIGURES[type(job.sampler)](fitted, job.recipe, job.sampler)


def saving_picture(
    job: Job, features: Sequence[Feature], results: Sequence[Feature | None], path: FilePath
) -> AbstractContextManager[None]:
    return saving(job_figure(job, features, results), path)
