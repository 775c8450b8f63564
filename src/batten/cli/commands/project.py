"""`batten project`."""

import math
from typing import Annotated

import typer

from batten.cli.options.building import Building, load
from batten.cli.options.output import Output
from batten.cli.options.reading import Reading
from batten.cli.progress import collected
from batten.cli.reporting import UsageError
from batten.errors import BattenError

CurveFile = Annotated[
    str,
    typer.Argument(
        metavar="CURVE",
        help="Curves, or points to fit. If it needs options to be read, save it with batten fit.",
    ),
]
PointsFile = Annotated[
    str | None,
    typer.Argument(
        metavar="POINTS",
        help="The points to place. The options for reading are for this file.",
        show_default=False,
    ),
]
Follow = Annotated[
    float | None,
    typer.Option(
        metavar="D",
        help="Seek each point within D of the last along the curve, and count on across laps.",
        show_default=False,
    ),
]


def project(
    curve: CurveFile,
    points: PointsFile = None,
    *,
    follow: Follow = None,
    output: Output,
    building: Building,
    reading: Reading,
) -> None:
    """Find how far along a curve each point is, and how far to its side."""
    from batten.jobs.projecting import project_features

    if curve == points == "-":
        raise UsageError("only one of CURVE and POINTS can be standard input")
    if follow is not None and not 0 < follow < math.inf:
        raise UsageError(f"--follow must be a distance above 0; got {follow:g}")
    output.check()
    queries = reading.features(points)
    try:
        lines, recipe = load(curve, Reading(), building)
    except BattenError as error:
        if not error.options or isinstance(error, UsageError):
            raise
        raise BattenError(
            f"{error.message.marked} (with batten fit, whose output is a CURVE)"
        ) from error
    output.write(
        collected(project_features(queries, lines, recipe, follow), len(queries), "Projecting")
    )
