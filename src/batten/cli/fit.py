"""`batten fit`."""

from batten.cli.building import Building, load
from batten.cli.options import File
from batten.cli.output import CurveOutput
from batten.cli.progress import collected
from batten.cli.reading import Reading


def fit(file: File = None, *, output: CurveOutput, building: Building, reading: Reading) -> None:
    """Save the curves themselves: as batten's JSON, which every command reads, or SVG or DXF."""
    from batten.jobs.fitting import fit_features

    output.check()
    features, recipe = load(file, reading, building)
    output.write(collected(fit_features(features, recipe), len(features), "Fitting"))
