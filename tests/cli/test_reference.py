"""The help and the manual name everything that there is."""

import re
from pathlib import Path

import pytest
import typer

from batten.cli.app import app
from batten.fitting.parameters.methods import ALL_METHODS
from batten.jobs.quantities import MEASURES
from batten.jobs.recipe import SPLINES
from batten.jobs.resample.sampling import SPACINGS

PAGE = (Path(__file__).parents[2] / "docs/command-line.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", PAGE, re.MULTILINE | re.DOTALL))
COMMANDS = typer.main.get_command(app).commands


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


def flags_of(command):
    return {flag for one in command.params for flag in one.opts if flag.startswith("-")}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_page_has_every_option(name):
    described = flags_in(SECTIONS["What all commands share"] + SECTIONS[name])
    assert flags_of(COMMANDS[name]) - described == set()


def test_the_page_has_no_option_that_is_gone():
    known = {"--help", "-h", "--version", "-m"}.union(*map(flags_of, COMMANDS.values()))
    assert flags_in(PAGE) - known == set()


@pytest.mark.parametrize(
    ("flag", "choices"),
    [
        ("--method", ALL_METHODS),
        ("--spline", SPLINES),
        ("--spacing", SPACINGS),
        ("--with", MEASURES),
    ],
)
def test_every_choice_is_in_the_help_and_on_the_page(flag, choices):
    (option,) = (one for one in COMMANDS["resample"].params if flag in one.opts)
    assert [one for one in choices if one not in option.help or f"`{one}`" not in PAGE] == []
