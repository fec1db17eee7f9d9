"""The list of commands."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from prosody_studio.cli import (
    agreement,
    check,
    event_models,
    figure,
    finding,
    intonation_models,
    label_models,
    praat_plugin,
    returning,
    sfc_models,
    windows,
    writing,
)
from prosody_studio.cli.groups import with_groups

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


def _add(group: typer.Typer, **commands: Callable[..., None]) -> None:
    for name, command in commands.items():
        group.command(name)(with_groups(command))


def _group(name: str, summary: str) -> typer.Typer:
    application.add_typer(group := typer.Typer(help=summary, no_args_is_help=True), name=name)
    return group


_add(
    application,
    open=windows.open_window,
    demo=windows.demo,
    check=check.check,
    annotate=writing.annotate,
    export=writing.export,
    **{"import": returning.import_grids},
    attach=returning.attach,
    resynthesise=writing.resynthesise,
    find=finding.find,
    figure=figure.figure,
    launcher=windows.launcher,
)
_add(
    _group("train", "Train a model on a corpus."),
    events=event_models.train,
    sfc=sfc_models.train,
    intonation=intonation_models.train,
    labels=label_models.train,
)
_add(
    _group("evaluate", "Score a model, or annotators, on a corpus."),
    events=event_models.evaluate,
    sfc=sfc_models.evaluate,
    intonation=intonation_models.evaluate,
    labels=label_models.evaluate,
    agreement=agreement.evaluate,
)
application.add_typer(praat_plugin.application, name="praat-plugin")

COMMANDS = [
    *(command.name for command in application.registered_commands),
    *(group.name for group in application.registered_groups),
]
