"""Draws the pictures of gallery.md, by running the page."""

import contextlib
import re
import shlex
import shutil
import tempfile
from pathlib import Path

from batten.cli import main

DOCS = Path(__file__).parents[1]


def run(page):
    names = {}
    for language, block in re.findall(r"```(python|sh)\n(.*?)```", page, re.DOTALL):
        if language == "python":
            exec(block, names)
            continue
        for command in block.replace("\\\n", " ").splitlines():
            if main(shlex.split(command)[1:]):
                raise SystemExit(command)


if __name__ == "__main__":
    images = DOCS.resolve() / "images"
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS.parent / "examples", Path(folder, "examples"))
        with contextlib.chdir(folder):
            run(page)
        for picture in Path(folder).glob("*.png"):
            shutil.copy(picture, images / f"gallery-{picture.name}")
