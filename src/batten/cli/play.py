"""`batten play`."""

from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from batten.cli.options import File, Reading

Port = Annotated[
    int,
    typer.Option(metavar="N", min=0, max=65535, show_default=False, help="Default: any free port."),
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")]


def play(
    file: File = None, *, port: Port = 0, no_browser: NoBrowser = False, reading: Reading
) -> None:
    """Open a local page on which to drag points, compare methods and download the result."""
    import webbrowser

    from batten.playground.importing import document
    from batten.playground.server import Playground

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
