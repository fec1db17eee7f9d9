"""The recordings that a command is given, how to read them, and the failures met on the way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from prosody_studio.analyses.examples import Examples, collect_one
from prosody_studio.cli.arguments import Annotator, checking, usage
from prosody_studio.cli.console import warn
from prosody_studio.cli.gathering import each
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.preferences import own_name
from prosody_studio.corpus.recordings import RecordingFiles, find_recordings
from prosody_studio.corpus.roles import ROLES
from prosody_studio.errors import ProsodyError, explain
from prosody_studio.export.writing import check_not_source
from prosody_studio.formats.text import checked_encoding
from prosody_studio.language.lexicon import language_code
from prosody_studio.reading.batches import named
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.runtime.workers import default_jobs

Value = TypeVar("Value")
_JOBS = default_jobs()


@dataclass(frozen=True)
class Reading:
    """The options of every command that reads recordings."""

    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Recordings' files, or folders of them.")
    ]
    language: Annotated[
        str | None,
        typer.Option(
            metavar="CODE",
            callback=checking("--language", language_code),
            show_default="detected",
            help="fr, en, ...",
        ),
    ] = None
    parser: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A spaCy pipeline, such as en_core_web_sm; none uses chink-and-chunk.",
        ),
    ] = None
    ignore_conllu: Annotated[
        bool, typer.Option("--ignore-conllu", help="Parse as if there were no .conllu files.")
    ] = False
    tier: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=NAME",
            help=f"Use this tier for a role ({', '.join(ROLES)}); ROLE= uses none. Repeatable.",
        ),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            callback=checking("--encoding", checked_encoding),
            help="Of the files that are not Unicode, such as cp1252 or mac-roman.",
        ),
    ] = None
    annotator: Annotator = None
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="Worker processes.")] = _JOBS

    def options(self) -> Options:
        parts = [pair.partition("=") for pair in self.tier or ()]
        with usage("--tier"):
            if any(role not in ROLES or not equals for role, equals, _ in parts):
                raise ProsodyError(f"write ROLE=NAME, where ROLE is one of {', '.join(ROLES)}")
        return Options(
            language=self.language,
            parser=self.parser,
            ignore_conllu=self.ignore_conllu,
            tiers={role: name for role, _, name in parts},
            encoding=self.encoding,
        )


class Inputs:
    def __init__(
        self, reading: Reading, skip: Path | None = None, whoever: bool = False, **options: Any
    ) -> None:
        """Nothing under `skip` is read. With `whoever`, it does not matter whose corrections are."""
        self.options = replace(reading.options(), **options)
        self.workers = reading.jobs
        self.failures = 0
        found: dict[Path, RecordingFiles] = {}
        for path in reading.paths:
            try:
                for recording in find_recordings(path, skip):
                    found.setdefault(recording.main_path, recording)
            except ProsodyError as error:
                self.fail(str(error))
        if not found:
            raise typer.Exit(1)
        annotator = reading.annotator
        self.corpus = Corpus(list(found.values()), annotator or (own_name() if whoever else None))
        with usage("--annotator"):
            if annotator and annotator not in (names := self.corpus.annotators()):
                raise ProsodyError(
                    f"no corrections by {annotator}; found: {', '.join(names) or 'none'}"
                )

    @classmethod
    def for_training(cls, reading: Reading, out: Path) -> "Inputs":
        inputs = cls(reading)
        with usage("--out"):
            check_not_source([out], inputs.corpus.recordings)
        inputs.remember()
        return inputs

    def job(self, recording: RecordingFiles) -> Job:
        return Job.of(self.corpus, recording, self.options)

    def remember(self) -> None:
        """Have the corpus keep the language and the parser, if they were given."""
        given = {"language": self.options.language, "parser": self.options.parser}
        try:
            self.corpus.remember(**{name: value for name, value in given.items() if value})
        except (OSError, ProsodyError) as error:
            warn(f"warning: the setting is not remembered: {explain(error)}")

    def gather(self, read: Callable[[LoadedRecording], Value], needed: str) -> Examples[Value]:
        """What `read` finds in each recording. One that fails is reported, and the others go on."""
        recordings = self.corpus.recordings
        found = each(
            partial(collect_one, read), list(map(self.job, recordings)), "Reading", self.workers
        )
        collection: Examples[Value] = Examples()
        for recording, value in zip(recordings, found, strict=True):
            if isinstance(value, ProsodyError):
                self.fail(named(recording, str(value)))
            else:
                collection.add(value)
        if not collection.values:
            raise ProsodyError(f"no recording has {needed}")
        if unused := sum(value is None for value in found):
            warn(
                f"warning: {unused} of {len(recordings)} recordings lack what this needs, and are not used"
            )
        return collection

    def fail(self, message: str) -> None:
        self.failures += 1
        warn(f"error: {message}")

    def finish(self) -> None:
        raise typer.Exit(1 if self.failures else 0)
