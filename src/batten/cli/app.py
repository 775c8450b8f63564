"""The list of commands."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from batten import __version__
from batten.cli.compare import compare
from batten.cli.edit import edit
from batten.cli.fit import fit
from batten.cli.groups import command
from batten.cli.info import info
from batten.cli.move import move
from batten.cli.play import play
from batten.cli.project import project
from batten.cli.resample import resample
from batten.cli.surface import surface

COMMANDS = (
    resample,
    move,
    info,
    compare,
    fit,
    edit,
    project,
    surface,
    play,
)


def _as_switch(option: TyperOption | None) -> TyperOption | None:
    """Typer would show its own `--help` as taking a `<bool>`."""
    if option is not None:
        option.metavar = ""
    return option


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> TyperOption | None:
        return _as_switch(super().get_help_option(ctx))


class _Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> TyperOption | None:
        return _as_switch(super().get_help_option(ctx))


app = typer.Typer(
    cls=_Group,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for function in COMMANDS:
    app.command(cls=_Command)(command(function))


def _show_version(asked: bool) -> None:
    if asked:
        from batten.kernels.runtime.route import describe_kernels

        print(f"batten {__version__}\nkernels: {describe_kernels()}")
        raise typer.Exit


@app.callback()
def batten(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar="", help="Show the version.", callback=_show_version, is_eager=True
        ),
    ] = False,
) -> None:
    """A good smooth curve through ordered points, and exact travel along it.

    For a point every 0.5 along the curve: batten resample points.csv --step 0.5 -o even.csv
    """
