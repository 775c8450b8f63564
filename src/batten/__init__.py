"""A good smooth curve through ordered points, and exact travel along it."""

from importlib import import_module
from typing import TYPE_CHECKING

from batten.errors import BattenError as BattenError
from batten.errors import BattenWarning as BattenWarning

__version__ = "0.1.0"

# Each name is imported on first use, so that `import batten` does not wait for Numba.
_HOMES = {
    "Feature": "formats.feature",
    "read": "formats.reading",
    "write": "formats.writing",
}

__all__ = ["BattenError", "BattenWarning"]
__all__.extend(_HOMES)

if TYPE_CHECKING:
    from batten.formats.feature import Feature as Feature
    from batten.formats.reading import read as read
    from batten.formats.writing import write as write
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'batten' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"batten.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
