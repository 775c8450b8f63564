"""`batten play`."""

from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Annotated

from batten.cli.options.declaring import File, option
from batten.cli.options.reading import Reading
from batten.cli.reporting import UsageError

_LAST_PORT = 65535

Port = Annotated[int, option("Serving", "N", "The port of 127.0.0.1. Default: any free one.")]
NoBrowser = Annotated[bool, option("Serving", "", "Only print the page's address.", "--no-browser")]


def play(
    file: File = None, *, port: Port = 0, no_browser: NoBrowser = False, reading: Reading
) -> None:
    """Open a local page on which to drag points, compare methods and download the result."""
    import webbrowser

    from batten.playground.importing import document
    from batten.playground.server import Playground

    if not 0 <= port <= _LAST_PORT:
        raise UsageError(f"--port must be from 0 to {_LAST_PORT}; got {port}")
    opened = None
    if file is not None or reading != Reading():
        features = reading.features(file)
        opened = document("standard input" if file == "-" else Path(str(file)).name, features)
    playground = Playground(opened, port)
    print(f"The playground is at {playground.url} (Ctrl-C stops it)", flush=True)
    if not no_browser:  # A browser in the terminal would not return until it is closed.
        Thread(target=webbrowser.open, args=[playground.url], daemon=True).start()
    with suppress(KeyboardInterrupt):
        playground.run()
