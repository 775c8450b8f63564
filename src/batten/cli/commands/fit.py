"""`batten fit`."""

from typing import Annotated

from batten.cli.options.building import Building, load
from batten.cli.options.declaring import File, option
from batten.cli.options.output import CurveOutput
from batten.cli.options.reading import Reading
from batten.cli.progress import collected
from batten.errors import as_usage

Arcs = Annotated[
    float | None,
    option(
        "The curve", "D", "Make each curve of lines and circular arcs that stay within D of it."
    ),
]


def fit(
    file: File = None,
    *,
    arcs: Arcs = None,
    output: CurveOutput,
    building: Building,
    reading: Reading,
) -> None:
    """Save the curves themselves: as batten's JSON, which every command reads, or SVG or DXF."""
    from batten.inputs import as_positive
    from batten.jobs.fitting import fit_features

    if arcs is not None:
        with as_usage():
            as_positive(arcs, "--arcs")
    output.check()
    features, recipe = load(file, reading, building)
    output.write(collected(fit_features(features, recipe, arcs), len(features), "Fitting"))
