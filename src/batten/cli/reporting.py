"""What the user is told, and the exit status."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import typer

from batten.errors import BattenError, BattenWarning
from batten.errors import UsageError as UsageError
from batten.errors import as_usage as as_usage
from batten.messages import Message, as_flag

BAD_DATA, BAD_USAGE = 1, 2
# What a shell reports for a program that SIGINT or SIGPIPE has ended.
INTERRUPTED, READER_LEFT = 130, 141


def note(message: object) -> None:
    """Tell the user something that does not stop the work."""
    _say("note", message)


def show(text: str) -> None:
    """Print text for reading, even if it has letters that standard output's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def exit_status(run: Callable[[], int | None]) -> int:
    """Run a command, with its warnings as notes and any failure as one line."""
    try:
        with _interruptible(), warnings.catch_warnings():
            warnings.simplefilter("always", BattenWarning)
            warnings.showwarning = _once_each()
            status = run()
        sys.stdout.flush()
    except typer.TyperException as error:
        return _fail(error.format_message(), error.exit_code)
    except BattenError as error:
        return _fail(error, BAD_USAGE if isinstance(error, UsageError) else BAD_DATA)
    except MemoryError:
        return _fail("out of memory; ask for fewer samples, or split the input", BAD_DATA)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except (BrokenPipeError, SystemExit) as error:  # Typer turns the first into the second.
        if isinstance(error, SystemExit) and not isinstance(error.__context__, BrokenPipeError):
            raise
        _discard_output()
        return READER_LEFT
    except OSError as error:
        _discard_output()
        return _fail(error.strerror or error, BAD_DATA)
    return status or 0


@contextmanager
def _interruptible() -> Iterator[None]:
    """A long job is often ended by SIGTERM or SIGHUP, which should tidy up as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heard = [one for one in endings if signal.getsignal(one) != signal.SIG_IGN]  # As under nohup.
    previous = {one: signal.signal(one, signal.default_int_handler) for one in heard}
    try:
        yield
    finally:
        for one, handler in previous.items():
            signal.signal(one, handler)


def _once_each() -> Callable[..., None]:
    """A file of many curves may give the same warning for each."""
    shown: set[str] = set()

    def show(message: object, *_where: Any, **_more: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            note(message)

    return show


def _fail(cause: object, status: int) -> int:
    _say("error", cause)
    return status


def _say(kind: str, message: object) -> None:
    print(f"{kind}: {printable(in_flags(message))}", file=sys.stderr, flush=True)


def in_flags(message: object) -> str:
    """An error, a warning or some text, with the options that it names spelled as flags."""
    text = getattr(message, "message", message)
    return Message(text if isinstance(text, str) else str(text)).spelled(as_flag)


def printable(text: str) -> str:
    """One line that a terminal only shows: names from a file may hold control characters."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(text.split()))


def _discard_output() -> None:
    """Otherwise Python fails once more, aloud, when it flushes on exit."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
