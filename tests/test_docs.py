"""Every Python block and every `batten` command in the manual runs."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import batten

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]+)(?:#[^)]*)?\)")


def commands(block):
    return [line for line in block.replace("\\\n", " ").splitlines() if line.startswith("batten ")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    namespace = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
            continue
        for command in commands(block):
            done = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
            assert done.returncode == 0, f"{command}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert [link for link in LINK.findall(text) if not (page.parent / link).exists()] == []


RELEASED_PATHS = {
    "batten.geometry.ground",
    "batten.plotting.comparison",
    "batten.plotting.panel",
    "batten.plotting.style",
    "batten.plotting.surface",
    "batten.quality.comb",
}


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
    if words[0] != "batten" or ".".join(words[:3]) in RELEASED_PATHS:
        return True
    inside = words[1] != "plotting" or words[2:3] in (
        [],
        *([one] for one in batten.plotting.__all__),
    )
    return words[1] in [*batten.__all__, "__version__"] and inside
