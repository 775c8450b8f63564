"""`batten compare`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.options.building import Building, load
from batten.cli.options.declaring import AsJson, File, names, option
from batten.cli.options.output import check_plot
from batten.cli.options.reading import Reading
from batten.cli.progress import collected, working
from batten.cli.reporting import UsageError, as_usage, in_flags, note, printable, show
from batten.errors import BattenError

if TYPE_CHECKING:
    from batten.features.feature import Feature
    from batten.quality.comparison import Comparison


def _picture(help: str, flag: str) -> Any:
    return option("Pictures", "PICTURE", help, flag)


@dataclass(frozen=True)
class Pictures:
    """The file for each view of `comparison_figure`."""

    curves: Annotated[
        str | None, _picture("Draw each method's curve: .png, .svg or .pdf.", "--plot")
    ] = None
    basis: Annotated[
        str | None, _picture("Draw the basis functions and their peaks.", "--plot-basis")
    ] = None
    speed: Annotated[
        str | None, _picture("Draw the speed along the parameter.", "--plot-speed")
    ] = None

    @property
    def paths(self) -> dict[str, str]:
        return {view: path for view, path in vars(self).items() if path is not None}

    def check(self) -> None:
        if len({Path(path).absolute() for path in self.paths.values()}) < len(self.paths):
            raise UsageError("two pictures have the same name")
        for path in self.paths.values():
            check_plot(path)

    def draw(self, feature: "Feature", comparison: "Comparison", title: str) -> None:
        from batten.plotting.comparison import comparison_figure
        from batten.plotting.style import save_figure

        plane = feature.space.map_plane(feature.points)
        with working("Drawing"):
            for view, path in self.paths.items():
                save_figure(comparison_figure(comparison, view, plane=plane, title=title), path)


def compare(
    file: File = None,
    *,
    as_json: AsJson = False,
    methods: Annotated[
        list[str] | None,
        option(
            "The curves",
            "NAMES",
            "Those to try, with commas between. Default: all.",
            "--methods",
            "--method",
        ),
    ] = None,
    degree: Annotated[int | None, option("The curves", "N", "From 1 to 15. Default: 3.")] = None,
    knots: Annotated[
        str | None,
        option(
            "The curves",
            "RULE",
            "For methods with none of their own: natural, not-a-knot or averaged.",
        ),
    ] = None,
    closed: Annotated[
        bool, option("The curves", "", "Join each end to its start.", "--closed")
    ] = False,
    pictures: Pictures,
    reading: Reading,
) -> None:
    """Measure the curve that each method gives, and recommend one."""
    from batten.jobs.comparing import compare_features, lines_of_points
    from batten.jobs.labels import label
    from batten.quality.comparison import as_methods

    if reading.time is not None:
        raise UsageError("--time does not go with compare: times leave no parameters to choose")
    with as_usage():
        chosen = as_methods(names(methods)) if methods else None
    pictures.check()
    features, recipe = load(file, reading, Building(degree=degree, knots=knots, closed=closed))
    features = lines_of_points(features)
    results = collected(compare_features(features, recipe, chosen), len(features), "Comparing")
    if not any(result.best for result in results):
        first = results[0].rows[0]
        raise BattenError(f"no method gives a curve; {first.method}: {in_flags(first.failure)}")

    if pictures.paths:
        longest = max(range(len(features)), key=lambda index: _length(results[index]))
        title = printable(label(features, longest)) if len(features) > 1 else ""
        if title:
            note(f"pictures show only the longest line, {title}")
        pictures.draw(features[longest], results[longest], title)
    if as_json:
        print(json.dumps(_facts(features, results), indent=2, allow_nan=False))
    else:
        show(_report(features, results))


def _length(comparison: "Comparison") -> float:
    best = comparison.best
    return best.measures.length if best and best.measures else 0.0


def _facts(features: "Sequence[Feature]", results: "Sequence[Comparison]") -> dict[str, Any]:
    from batten.jobs.comparing import best_for_all

    best = best_for_all(results)
    return {
        "recommendation": best and best.method,
        "flags": best and best.flags,
        "curves": [
            {"name": feature.name, "points": len(feature.points), **result.to_dict()}
            for feature, result in zip(features, results, strict=True)
        ],
    }


def _report(features: "Sequence[Feature]", results: "Sequence[Comparison]") -> str:
    from batten.jobs.comparing import best_for_all
    from batten.jobs.labels import label

    blocks = [result.table(in_flags) for result in results]
    if len(blocks) > 1:
        blocks = [
            f"{printable(label(features, index))}, {len(features[index].points):,} points\n{block}"
            for index, block in enumerate(blocks)
        ]
    best, scope = best_for_all(results), " over all the curves" * (len(results) > 1)
    if best is None:
        return "\n\n".join([*blocks, "No one method gives a curve for every line."])
    reason = f"Recommended, for the fewest loops and then the lowest strain{scope}:"
    return "\n\n".join([*blocks, f"{reason} {best.flags}"])
