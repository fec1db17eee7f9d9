"""Single options that several commands share, and telling wrong usage from failure."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.analyses.registry import load_model
from prosody_studio.cli.console import warn
from prosody_studio.corpus.storage.annotators import checked_annotator
from prosody_studio.errors import ProsodyError
from prosody_studio.intonation.model import Method
from prosody_studio.phrasing.model import Evidence


@contextmanager
def usage(option: str) -> Iterator[None]:
    """Errors in the block are wrong usage of this option: exit status 2."""
    try:
        yield
    except ProsodyError as error:
        warn(f"error: {option}: {error}")
        raise typer.Exit(2) from error


def checking(option: str, check: Callable[[str], str]) -> Callable[[str | None], str | None]:
    def callback(value: str | None) -> str | None:
        with usage(option):
            return value and check(value)

    return callback


def loadable(paths: list[Path] | None) -> tuple[Path, ...]:
    """A model that cannot be read stops the command before any work is done."""
    for path in paths or ():
        load_model(path)
    return tuple(path.absolute() for path in paths or ())


OutFolder = Annotated[
    Path, typer.Option("--out", metavar="DIR", file_okay=False, help="Where to write.")
]
OutFile = Annotated[
    Path, typer.Option("--out", metavar="FILE", dir_okay=False, help="Where to write.")
]
Annotator = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        callback=checking("--annotator", checked_annotator),
        help="Whose corrections to use. By default yours, or else the only ones there are.",
    ),
]
EvidenceKind = Annotated[
    Evidence | None,
    typer.Option(
        "--evidence", show_default="all", help="For events: text uses no timing or sound at all."
    ),
]
Models = Annotated[
    list[Path] | None,
    typer.Option("--model", metavar="FILE", help="A trained model of any kind. Repeatable."),
]
IntonationMethod = Annotated[
    Method | None,
    typer.Option(
        "--intonation",
        show_default="trees",
        help="From text by boosted trees, or by the paper's model.",
    ),
]
Folds = Annotated[int, typer.Option(min=2, metavar="N", help="Folds of the cross-validation.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
