"""The driver on a list of features."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial

from batten.features.feature import Feature
from batten.features.meanings import Summary, blended_codes
from batten.jobs.labels import label
from batten.jobs.resample.driver import Advance, Job
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.report import Remarks, Report


def resample_features(
    features: Sequence[Feature], job: Job, advance: Advance = lambda _: None
) -> list[Feature | None]:
    """The samples of each line, or None for one that is left out."""
    job.check_suits(features)
    alike = defaultdict(list)
    for index, line in enumerate(features):
        if len(line.points):
            alike[_sort(line)].append(index)
    packs = [
        PackedLines.of([features[index] for index in indices], closed=job.recipe.closed)
        for indices in alike.values()
    ]
    packs, codes = _settled(packs, job)
    results: list[Feature | None] = [None] * len(features)
    empty = [index for index, line in enumerate(features) if not len(line.points)]
    remarks: list[tuple[Remarks, Sequence[int]]] = [
        (Remarks(single_points=empty), range(len(features)))
    ]
    for lines, indices in zip(packs, alike.values(), strict=True):
        for outcome in job.run(lines, advance):
            remarks.append((outcome.remarks, indices))
            for places, samples, _ in outcome.parts:
                for at, place in enumerate(places.tolist()):
                    results[indices[place]] = _like(features[indices[place]], samples, at)
            if outcome.remarks.failures and not job.skips:
                break
    report = Report(job.recipe, skips=job.skips, several=len(features) > 1, codes=codes)
    report.add(Remarks.of_all(remarks).labelled(partial(label, features)))
    report.finish()
    return results


def _sort(line: Feature) -> Hashable:
    """What lines must share to be packed together."""
    kinds = ((name, one.dtype.kind == "U" or one.dtype) for name, one in line.columns.items())
    shape = line.geographic, line.points.shape[1], line.curve is None, line.time_column
    return *shape, *kinds, *line.traits.items()


def _settled(packs: list[PackedLines], job: Job) -> tuple[list[PackedLines], list[str]]:
    """With one meaning for each column's name; and the columns of codes that are blended."""
    meanings, parts = job.sampler.meanings, defaultdict(list)
    for lines in packs:
        for name in meanings.in_doubt(lines.flat):
            parts[name].append(Summary.of(lines.flat.columns[name]))
    summaries = {name: Summary.of_all(some) for name, some in parts.items()}
    packs = [replace(lines, flat=meanings.settled(lines.flat, summaries)) for lines in packs]
    codes = (name for lines in packs for name in blended_codes(lines.flat, summaries))
    return packs, [*dict.fromkeys(codes)] * job.recipe.family.interpolates


def _like(original: Feature, samples: PackedLines, index: int) -> Feature:
    """One of the sampled lines, with all else that its original says."""
    if samples.originals:
        return samples.originals[index]
    rows, flat = samples.curves.rows(index), samples.flat
    return replace(
        original,
        points=flat.points[rows],
        columns={name: column[rows] for name, column in flat.columns.items()},
        closed=bool(samples.closed[index]),
        time_column=flat.time_column,
        traits=flat.traits,
    )
