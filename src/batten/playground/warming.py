"""Small jobs that between them load, or on a first run compile, every kernel the page needs."""

from functools import partial

from batten.examples import example
from batten.playground.inserting import insertion
from batten.playground.scene import scene
from batten.playground.sketch import CURVES
from batten.playground.worker import Job


def warming_jobs() -> list[Job]:
    """What the page needs first comes first."""
    sketch = {"points": example("haron-2").tolist(), "pixel": 0.01}
    return [
        partial(scene, sketch | {"overlays": ["uniform"]}),
        partial(scene, sketch | {"closed": True, "comb": True}),
        partial(insertion, sketch | {"at": [0.0, 0.0], "plane": [0, 1]}),
        *(partial(scene, sketch | {"curve": name}) for name in CURVES),
        partial(scene, sketch | {"degree": 5}),
    ]
