"""What the other recordings of a folder settle about one that is too short to tell by itself."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from pathlib import Path

from prosody_studio.corpus.document import Document
from prosody_studio.corpus.roles import find_roles
from prosody_studio.corpus.sources import read_grid, read_transcript
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import stamp
from prosody_studio.language.aligned import spoken
from prosody_studio.language.conventions import Conventions
from prosody_studio.language.identification import identify
from prosody_studio.language.phone_set_choice import fitting_sets
from prosody_studio.language.phone_sets import UNKNOWN_SET
from prosody_studio.language.profiles import UNDETERMINED
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.speech import AlignedTiers, role_tiers
from prosody_studio.runtime import cache

_ASKED = 12
_GRIDS = (".textgrid", ".eaf")


class Neighbours:
    """A few of the TextGrids or transcripts, from all through a folder."""

    def __init__(self, files: Sequence[Path], options: Options) -> None:
        self._tiers: list[AlignedTiers] = []
        self._texts: list[str] = []
        for path in files:
            with suppress(ProsodyError):
                if path.suffix.lower() not in _GRIDS:
                    self._texts.append(read_transcript(path, options.encoding)[:20000])
                    continue
                document = Document(read_grid(path, options.encoding).grid)
                own = find_roles(document.tiers, options.tiers, options.conventions)[0]
                self._tiers.append(AlignedTiers(role_tiers(document, own), options.conventions))

    @cached_property
    def phone_set(self) -> tuple[str, frozenset[str]]:
        """The one that fits the phones of all of them together, and their labels."""
        words = [word for own in self._tiers for word in own.pronounced[-300:]]
        if sum(bool(own.pronounced) for own in self._tiers) < 2:
            return "", frozenset()
        fitting = fitting_sets(words, self._tiers[0].conventions)
        names = Counter(own.phone_set.name for own in self._tiers if own.phone_set)
        # With no set for all, they are in an unknown one, unless each has its own.
        name = (
            fitting[0].name if fitting else UNKNOWN_SET * (2 * names[UNKNOWN_SET] >= names.total())
        )
        return name, frozenset(label for _, labels in words for label in labels)

    @cached_property
    def language(self) -> str:
        """That of nearly all that tell theirs, or else of all their words together."""
        said = [
            (own, " ".join(e.label for e in spoken(own.tiers.get("transcript"))))
            for own in self._tiers
        ]
        guesses = [own.guess_language(partial(str, text)) for own, text in said]
        guesses += [identify([text]) for text in self._texts]
        votes = Counter(guess.language for guess in guesses if guess.language != UNDETERMINED)
        if len(votes) > 1 or (votes and 2 * votes.total() >= len(guesses)):
            ((usual, count),) = votes.most_common(1)
            return usual if count >= 0.8 * votes.total() else UNDETERMINED
        words = [word.text for own in self._tiers for word in own.words[:300]]
        return identify([*words, *(text for _, text in said), *self._texts]).language


def neighbours_of(job: Job) -> Neighbours:
    folder, options = job.recording.main_path.parent, job.options
    files = tuple((path, stamp(path)) for path in _some_texts(folder, stamp(folder)))
    return _neighbours(files, options.encoding, tuple(options.tiers.items()), options.conventions)


def all_inputs(job: Job) -> object:
    """Changes whenever a result may."""
    return job.fingerprint(), _settled(job)


def _settled(job: Job) -> str:
    """Kept in the cache, since telling a language may take a second."""
    folder, options = job.recording.main_path.parent, job.options
    files = [(path, stamp(path)) for path in _some_texts(folder, stamp(folder))]
    key = repr((files, options.encoding, options.tiers, options.conventions, options.language))
    if key not in _SETTLED:

        def compute() -> cache.Arrays:
            near = neighbours_of(job)
            return {"said": f"{options.language or near.language} {near.phone_set[0]}"}

        _SETTLED[key] = str(cache.cached("neighbours", key, compute)["said"])
    return _SETTLED[key]


_SETTLED: dict[str, str] = {}


@lru_cache(maxsize=64)
def _some_texts(folder: Path, _: object) -> list[Path]:
    names = sorted(p for p in folder.iterdir() if p.name[0] != ".") if folder.is_dir() else []
    grids = [path for path in names if path.suffix.lower() in _GRIDS]
    texts = grids or [path for path in names if path.suffix.lower() in (".txt", ".lab")]
    return texts[:: max(len(texts) // _ASKED, 1)][:_ASKED]


@lru_cache(maxsize=8)
def _neighbours(
    files: tuple[tuple[Path, object], ...],
    encoding: str | None,
    tiers: tuple[tuple[str, str], ...],
    conventions: Conventions,
) -> Neighbours:
    options = Options(encoding=encoding, tiers=dict(tiers), conventions=conventions)
    return Neighbours([path for path, _ in files], options)
