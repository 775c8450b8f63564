"""`batten fit`."""

from batten.cli.options import Building, File, Reading, load
from batten.cli.output import CurveOutput
from batten.cli.progress import collected


def fit(file: File = None, *, output: CurveOutput, building: Building, reading: Reading) -> None:
    """Save the curves themselves: as batten's JSON, which every command reads, or SVG or DXF."""
    from batten.jobs.fitting import fit_features

    output.check()
    features, recipe = load(file, reading, building)
    output.write(collected(fit_features(features, recipe), len(features), "Fitting"))
