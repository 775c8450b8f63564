"""`batten info`."""

import json
import math
from typing import Any

from batten.cli.options import AsJson, Building, File, Reading, load
from batten.cli.progress import collected
from batten.cli.reporting import printable

Facts = dict[str, Any]


def info(
    file: File = None, *, as_json: AsJson = False, building: Building, reading: Reading
) -> None:
    """Show each curve's length, bounds and measures of shape."""
    from batten.jobs.describing import describe_features

    features, recipe = load(file, reading, building)
    curves = collected(describe_features(features, recipe), len(features), "Measuring")
    if as_json:
        total = math.fsum(facts["length"] for facts in curves)
        print(json.dumps({"length": total, "curves": curves}, indent=2))
    else:
        for facts in curves:
            for name, value in facts.items():
                print(f"{name:<16}{printable(str(value))}")
