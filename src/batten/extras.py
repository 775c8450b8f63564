"""Optional dependencies, and what to say when one is missing."""

from collections.abc import Iterator
from contextlib import contextmanager

from batten.errors import BattenError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Wrap the imports of an extra, so that a missing one says how to install it."""
    try:
        yield
    except ImportError as error:
        raise BattenError(
            f"{purpose} needs the '{extra}' extra ({error.name or error} is missing); "
            f'in a checkout of batten, run: pip install ".[{extra}]"'
        ) from error
