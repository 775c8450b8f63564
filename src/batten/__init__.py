"""A good smooth curve through ordered points, and exact travel along it."""

import importlib as _importlib
import typing as _typing

from batten.errors import BattenError as BattenError
from batten.errors import BattenWarning as BattenWarning

__version__ = "0.2.0"

# Each name is imported on first use, so that `import batten` waits for nothing.
_HOMES = {
    "resample_many": "batch.many",
    "Resampled": "batch.result",
    "example": "examples",
    "Feature": "features.feature",
    "bezier": "fitting.control",
    "bspline": "fitting.control",
    "interpolate": "fitting.interpolation",
    "bessel_overhauser": "fitting.local",
    "catmull_rom": "fitting.local",
    "hermite": "fitting.local",
    "monotone": "fitting.monotone",
    "Parameterization": "fitting.parameters.methods",
    "parameterize": "fitting.parameters.methods",
    "approximate": "fitting.smoothing.approximation",
    "smooth": "fitting.smoothing.denoising",
    "loft": "fitting.surfaces.lofting",
    "bessel_overhauser_surface": "fitting.surfaces.tensor_product",
    "catmull_rom_surface": "fitting.surfaces.tensor_product",
    "interpolate_surface": "fitting.surfaces.tensor_product",
    "write_mesh": "formats.cad.meshes",
    "read_grid": "formats.grids",
    "read": "formats.reading",
    "load": "formats.saved.file",
    "save": "formats.saved.file",
    "write": "formats.writing",
    "ArcLength": "geometry.arc_length",
    "Curve": "geometry.curve",
    "Continuity": "geometry.edit.continuity",
    "blend": "geometry.edit.continuity",
    "continuity": "geometry.edit.continuity",
    "join": "geometry.edit.joining",
    "chain": "geometry.planar.chaining",
    "grow": "geometry.planar.growing",
    "Intersections": "geometry.planar.intersections",
    "intersect": "geometry.planar.intersections",
    "Mesh": "geometry.surface.mesh",
    "Surface": "geometry.surface.surface",
    "Projection": "geometry.travel.projection",
    "fit": "jobs.calls",
    "resample": "jobs.calls",
    "resample_frame": "jobs.calls",
    "move": "jobs.moving",
    "fastest": "motion.fastest",
    "Motion": "motion.motion",
    "paced": "motion.paced",
    "Comparison": "quality.comparison",
    "compare": "quality.comparison",
    "Measures": "quality.measures",
    "assess": "quality.measures",
}

_MODULES = {"ground": "geometry.ground", "plotting": "plotting"}

__all__ = ["BattenError", "BattenWarning"]
__all__.extend([*_HOMES, *_MODULES])

if _typing.TYPE_CHECKING:
    from batten import plotting as plotting
    from batten.batch.many import resample_many as resample_many
    from batten.batch.result import Resampled as Resampled
    from batten.examples import example as example
    from batten.features.feature import Feature as Feature
    from batten.fitting.control import bezier as bezier
    from batten.fitting.control import bspline as bspline
    from batten.fitting.interpolation import interpolate as interpolate
    from batten.fitting.local import bessel_overhauser as bessel_overhauser
    from batten.fitting.local import catmull_rom as catmull_rom
    from batten.fitting.local import hermite as hermite
    from batten.fitting.monotone import monotone as monotone
    from batten.fitting.parameters.methods import Parameterization as Parameterization
    from batten.fitting.parameters.methods import parameterize as parameterize
    from batten.fitting.smoothing.approximation import approximate as approximate
    from batten.fitting.smoothing.denoising import smooth as smooth
    from batten.fitting.surfaces.lofting import loft as loft
    from batten.fitting.surfaces.tensor_product import (
        bessel_overhauser_surface as bessel_overhauser_surface,
    )
    from batten.fitting.surfaces.tensor_product import catmull_rom_surface as catmull_rom_surface
    from batten.fitting.surfaces.tensor_product import interpolate_surface as interpolate_surface
    from batten.formats.cad.meshes import write_mesh as write_mesh
    from batten.formats.grids import read_grid as read_grid
    from batten.formats.reading import read as read
    from batten.formats.saved.file import load as load
    from batten.formats.saved.file import save as save
    from batten.formats.writing import write as write
    from batten.geometry import ground as ground
    from batten.geometry.arc_length import ArcLength as ArcLength
    from batten.geometry.curve import Curve as Curve
    from batten.geometry.edit.continuity import Continuity as Continuity
    from batten.geometry.edit.continuity import blend as blend
    from batten.geometry.edit.continuity import continuity as continuity
    from batten.geometry.edit.joining import join as join
    from batten.geometry.planar.chaining import chain as chain
    from batten.geometry.planar.growing import grow as grow
    from batten.geometry.planar.intersections import Intersections as Intersections
    from batten.geometry.planar.intersections import intersect as intersect
    from batten.geometry.surface.mesh import Mesh as Mesh
    from batten.geometry.surface.surface import Surface as Surface
    from batten.geometry.travel.projection import Projection as Projection
    from batten.jobs.calls import fit as fit
    from batten.jobs.calls import resample as resample
    from batten.jobs.calls import resample_frame as resample_frame
    from batten.jobs.moving import move as move
    from batten.motion.fastest import fastest as fastest
    from batten.motion.motion import Motion as Motion
    from batten.motion.paced import paced as paced
    from batten.quality.comparison import Comparison as Comparison
    from batten.quality.comparison import compare as compare
    from batten.quality.measures import Measures as Measures
    from batten.quality.measures import assess as assess
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'batten' has no attribute {name!r}")
        module = _importlib.import_module(f"batten.{_HOMES.get(name) or _MODULES[name]}")
        value = globals()[name] = module if name in _MODULES else getattr(module, name)
        return value

    def __dir__() -> list[str]:
        return sorted([*__all__, *(name for name in globals() if name.startswith("__"))])
