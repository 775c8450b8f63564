"""The manual's examples run, and use only public names. `make docs` checks its links."""

import ast
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from matplotlib import pyplot

import batten
from batten.cli import main
from batten.cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def commands(language, block):
    """Each `batten` command, and what a console block shows it to print."""
    block = block.replace("\\\n", " ")
    if language == "sh":
        return [(line, None) for line in block.splitlines() if line.startswith("batten ")]
    return re.findall(r"^\$ (batten .*)\n((?:[^$].*\n)*)", block, re.MULTILINE)


def check(command, shown, capture):
    words = shlex.split(command, comments=True)[1:]
    if words[0] == "play":  # It would serve until it is stopped.
        typer.main.get_command(app).commands["play"].make_context("play", words[1:])
        return
    capture.readouterr()
    if {"|", "<", ">"} & {*words}:
        status = subprocess.run(["bash", "-o", "pipefail", "-c", command], check=False).returncode
    else:
        status = main(words)
    out, err = capture.readouterr()
    assert status == 0, f"{command}\n{err}"
    if shown is not None:
        assert (err + out).split() == shown.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, capfd):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    pyplot.switch_backend("agg")
    namespace = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        else:
            for command, shown in commands(language, block):
                check(command, shown, capfd)
    pyplot.close("all")


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("examples/*.py")], ids=lambda page: page.name)
def test_the_manual_uses_only_public_names(page):
    text = page.read_text(encoding="utf-8")
    blocks = [block for language, block in BLOCK.findall(text) if language == "python"]
    for block in blocks if page.suffix == ".md" else [text]:
        for node in ast.walk(ast.parse(block)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("batten"):
                used = [f"{node.module}.{one.name}" for one in node.names]
            elif isinstance(node, ast.Import):
                used = [one.name for one in node.names if one.name.startswith("batten.")]
            else:
                used = [ast.unparse(node)] * isinstance(node, ast.Attribute)
            assert [name for name in used if not is_public(name)] == []


def is_public(name):
    if re.search(r"\._[a-z]", name):
        return False
    words = re.match(r"[\w.]*", name)[0].split(".")
    if words[0] != "batten":
        return True
    inside = words[1] != "plotting" or words[2:3] in (
        [],
        *([one] for one in batten.plotting.__all__),
    )
    return words[1] in [*batten.__all__, "__version__"] and inside


@pytest.mark.parametrize(
    "name",
    [
        "geometry.ground.to_degrees",
        "plotting.comparison.comparison_figure",
        "plotting.panel.draw_curve",
        "plotting.parameters.draw_basis",
        "plotting.parameters.draw_speed",
        "plotting.parameters.draw_strip",
        "plotting.style.new_figure",
        "plotting.style.save_figure",
        "plotting.surface.plot_surface",
        "quality.comb.curvature_comb",
    ],
)
def test_the_import_paths_of_earlier_manuals_keep_working(name):
    assert callable(pkgutil.resolve_name(f"batten.{name}"))
