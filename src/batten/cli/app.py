"""The list of commands."""

from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from batten import __version__
from batten.cli.options.converting import converting_plainly
from batten.cli.options.groups import command

COMMANDS = ("resample", "move", "info", "compare", "fit", "edit", "project", "surface", "play")
"""Each is the function of that name in the module of that name."""


def application(first_word: str = "") -> typer.Typer:
    """With only the command that is named, if one is: Typer is slow to build all their options."""
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(batten)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        module = import_module(f"batten.cli.commands.{name}")
        app.command(cls=_Command)(command(getattr(module, name)))
    return app


def _as_switch(option: TyperOption | None) -> TyperOption | None:
    """Typer would show its own `--help` as taking a `<bool>`."""
    if option is not None:
        option.metavar = ""
    return option


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> TyperOption | None:
        return _as_switch(super().get_help_option(ctx))

    def get_params(self, ctx: Any) -> list[Any]:
        return converting_plainly(super().get_params(ctx))


class _Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> TyperOption | None:
        return _as_switch(super().get_help_option(ctx))

    def get_params(self, ctx: Any) -> list[Any]:
        return converting_plainly(super().get_params(ctx))


def _show_version(asked: bool) -> None:
    if asked:
        from batten.kernels.runtime.route import describe_kernels

        print(f"batten {__version__}\nkernels: {describe_kernels()}")
        raise typer.Exit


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


def __getattr__(name: str) -> typer.Typer:
    """`app` is the application with every command."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return application()
