"""The list of commands."""

from importlib.metadata import version
from typing import Annotated

import typer

from prosody_studio.cli import (
    agreement,
    check,
    events,
    figure,
    intonation,
    praat_plugin,
    sfc,
    windows,
    writing,
)

application = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"Prosody Studio {version('prosody-studio')}")
        raise typer.Exit


@application.callback()
def _overview(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Correct automatic prosodic annotation. With only a PATH, or nothing, the window opens."""


application.command("open")(windows.open_window)
application.command("demo")(windows.demo)
application.command("annotate")(writing.annotate)
application.command("export")(writing.export)
application.command("resynthesise")(writing.resynthesise)
application.command("figure")(figure.figure)
application.command("check")(check.check)
application.add_typer(praat_plugin.application, name="praat-plugin")

_train = typer.Typer(help="Train a model on a corpus.", no_args_is_help=True)
_train.command("events")(events.train)
_train.command("sfc")(sfc.train)
_train.command("intonation")(intonation.train)
application.add_typer(_train, name="train")

_evaluate = typer.Typer(help="Score a model, or annotators, on a corpus.", no_args_is_help=True)
_evaluate.command("events")(events.evaluate)
_evaluate.command("sfc")(sfc.evaluate)
_evaluate.command("intonation")(intonation.evaluate)
_evaluate.command("agreement")(agreement.evaluate)
application.add_typer(_evaluate, name="evaluate")

COMMANDS = [
    *(command.name for command in application.registered_commands),
    *(group.name for group in application.registered_groups),
]
