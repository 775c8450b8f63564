"""Short arrays of floats or of lanes on the machine's stack.

They cost nothing to make, and those with constant indices end up in registers.
"""

from typing import Any, TypeAlias

from batten.kernels.runtime.jit import primitive
from batten.kernels.runtime.lanes import Lanes

Scratch: TypeAlias = Any
"""Indexed from 0 up. It starts unset, and lives until the function that made it returns."""


@primitive
def scratch(model: Lanes, size: int) -> Scratch:
    """Room for a constant number of items of the model's kind."""
