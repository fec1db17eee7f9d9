"""The arguments that several commands share, and turning them into a corpus and options."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.cli.console import warn
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.preferences import own_name
from prosody_studio.corpus.recordings import Recording, find_recordings
from prosody_studio.corpus.roles import ROLES
from prosody_studio.corpus.store import checked_annotator
from prosody_studio.errors import ProsodyError, explain
from prosody_studio.formats.text import checked_encoding
from prosody_studio.intonation.model import Method
from prosody_studio.language.lexicon import language_code
from prosody_studio.phrasing.model import Evidence
from prosody_studio.pipeline.analyses import checked_names
from prosody_studio.pipeline.contents import GridFormat
from prosody_studio.pipeline.job import Options
from prosody_studio.pipeline.models import load_model
from prosody_studio.pipeline.outputs import check_not_source
from prosody_studio.pipeline.workers import default_jobs
from prosody_studio.pitch.tracking import PitchRange


@contextmanager
def usage(option: str) -> Iterator[None]:
    """Errors in the block are wrong usage of this option: exit status 2."""
    try:
        yield
    except ProsodyError as error:
        warn(f"error: {option}: {error}")
        raise typer.Exit(2) from error


def _annotator(name: str | None) -> str | None:
    with usage("--annotator"):
        return name and checked_annotator(name)


def _encoding(name: str | None) -> str | None:
    with usage("--encoding"):
        return name and checked_encoding(name)


def _language(code: str | None) -> str | None:
    with usage("--language"):
        return code and language_code(code)


def _models(paths: list[Path] | None) -> list[Path]:
    """A model that cannot be read stops the command before any work is done."""
    for path in paths or ():
        load_model(path)
    return [path.absolute() for path in paths or ()]


Paths = Annotated[
    list[Path], typer.Argument(metavar="PATH...", help="Recordings' files, or folders of them.")
]
OutFolder = Annotated[
    Path, typer.Option("--out", metavar="DIR", file_okay=False, help="Where to write.")
]
Jobs = Annotated[
    int,
    typer.Option(
        min=1,
        metavar="N",
        default_factory=default_jobs,
        show_default="one a core, up to 8",
        help="Worker processes.",
    ),
]
Tiers = Annotated[
    list[str] | None,
    typer.Option(
        "--tier",
        metavar="ROLE=NAME",
        help=f"Use this tier for a role ({', '.join(ROLES)}); ROLE= uses none. Repeatable.",
    ),
]
Annotator = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        callback=_annotator,
        help="Whose corrections to use. By default yours, or else the only ones there are.",
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        callback=_encoding,
        help="Encoding of the files that are not Unicode, such as cp1252 or mac-roman.",
    ),
]
OutFile = Annotated[
    Path, typer.Option("--out", metavar="FILE", dir_okay=False, help="Where to write.")
]
Language = Annotated[
    str | None,
    typer.Option(
        metavar="CODE",
        callback=_language,
        show_default="detected",
        help="fr, en, ... The corpus remembers it.",
    ),
]
Parser = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="A spaCy pipeline, such as en_core_web_sm; none uses chink-and-chunk. The corpus remembers it.",
    ),
]
IgnoreConllu = Annotated[
    bool, typer.Option("--ignore-conllu", help="Parse as if there were no .conllu files.")
]
EvidenceKind = Annotated[
    Evidence | None,
    typer.Option(
        "--evidence", show_default="all", help="For events: text uses no timing or sound at all."
    ),
]
Models = Annotated[
    list[Path] | None,
    typer.Option(
        "--model", metavar="FILE", callback=_models, help="A trained model of any kind. Repeatable."
    ),
]
FileFormat = Annotated[GridFormat, typer.Option("--format", help="What to write.")]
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
F0Range = Annotated[
    str | None,
    typer.Option("--pitch-range", metavar="FLOOR-CEILING", help="F0 range in Hz, such as 75-300."),
]


def parse_tiers(pairs: list[str] | None) -> dict[str, str]:
    parts = [pair.partition("=") for pair in pairs or ()]
    with usage("--tier"):
        if any(role not in ROLES or not equals for role, equals, _ in parts):
            raise ProsodyError(f"write ROLE=NAME, where ROLE is one of {', '.join(ROLES)}")
    return {role: name for role, _, name in parts}


def parse_only(names: str | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    with usage("--only"):
        return checked_names(names.split(","))


def parse_range(text: str | None) -> PitchRange | None:
    if text is None:
        return None
    with usage("--pitch-range"):
        try:
            floor, ceiling = map(float, text.split("-"))
        except ValueError as error:
            raise ProsodyError("write two numbers of Hz, such as 75-300") from error
        return PitchRange(floor, ceiling).checked()


class Inputs:
    """The corpus that the paths make up, and the failures met so far."""

    def __init__(
        self,
        paths: list[Path],
        annotator: str | None,
        skip: Path | None = None,
        whoever: bool = False,
    ) -> None:
        """With `whoever`, it does not matter whose corrections are opened."""
        self.failures = 0
        found: dict[Path, Recording] = {}
        for path in paths:
            try:
                for recording in find_recordings(path, skip):
                    found.setdefault(recording.main_path, recording)
            except ProsodyError as error:
                self.fail(str(error))
        if not found:
            raise typer.Exit(1)
        self.corpus = Corpus(list(found.values()), own_name() if whoever else annotator)
        with usage("--annotator"):
            if annotator and annotator not in (names := self.corpus.annotators()):
                raise ProsodyError(
                    f"no corrections by {annotator}; found: {', '.join(names) or 'none'}"
                )

    def protect(self, out: Path) -> None:
        """Refuse an output file that is one of the sources."""
        with usage("--out"):
            check_not_source([out], self.corpus.recordings)

    def remember(self, options: Options) -> None:
        given = {"language": options.language, "parser": options.parser}
        try:
            self.corpus.remember(**{name: value for name, value in given.items() if value})
        except (OSError, ProsodyError) as error:
            warn(f"warning: the setting is not remembered: {explain(error)}")

    def fail(self, message: str) -> None:
        self.failures += 1
        warn(f"error: {message}")

    def finish(self) -> None:
        raise typer.Exit(1 if self.failures else 0)
