"""The door to GDAL. It only ever sees private copies, in a folder that holds nothing else.

So no name of a user's is taken for a URL or a virtual file system, and since each copy starts with
its format's binary mark, none is taken for a format that refers to other files.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from batten.errors import BattenError, BattenWarning, warn
from batten.extras import needs_extra

with needs_extra("gis", "a Shapefile, GeoPackage or FlatGeobuf file"):
    import pyarrow
    import pyogrio
    import pyproj  # noqa: F401

__all__ = ["pyarrow", "pyogrio", "workshop"]

# The first is untrue of the Arrow interface, and the second is the caller's choice.
_NO_NEWS = ("Measured (M)", "'crs' was not provided")
_MOST_NOTES = 3
# A damaged length reaches Python as one of the last three.
_FAILURES = (
    *(RuntimeError, OSError, ValueError, pyarrow.ArrowException),
    *(OverflowError, MemoryError, SystemError),
)


@contextmanager
def workshop(failure: str) -> Iterator[Path]:
    """A folder to work in. GDAL's errors start with `failure`, and its warnings become notes."""
    with TemporaryDirectory(prefix="batten-") as folder:

        def tidy(message: object) -> str:
            return " ".join(re.sub(rf"{re.escape(folder)}.?", "", str(message)).split())[:200]

        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                yield Path(folder)
            except BattenError:
                raise
            except _FAILURES as error:
                raise BattenError(f"{failure}: {tidy(error)}") from None
    assert caught is not None
    own = [one.message for one in caught if isinstance(one.message, BattenWarning)]
    theirs = (tidy(one.message) for one in caught if one.category in (RuntimeWarning, UserWarning))
    news = [text for text in dict.fromkeys(theirs) if not text.startswith(_NO_NEWS)]
    for note in own:
        warn(note.message.marked)
    if news:
        more = f"; and {len(news) - _MOST_NOTES} more" * (len(news) > _MOST_NOTES)
        warn(f"GDAL says: {'; '.join(news[:_MOST_NOTES])}{more}")
