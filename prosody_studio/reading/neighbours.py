"""What the other recordings of a folder tell about one that is too short to tell by itself."""

from collections import Counter
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from prosody_studio.corpus.document import Document
from prosody_studio.corpus.roles import find_roles
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import stamp
from prosody_studio.formats.text import read_text
from prosody_studio.formats.textgrid import read_textgrid
from prosody_studio.language.lexicon import UNDETERMINED, detect_language
from prosody_studio.reading.job import Job
from prosody_studio.reading.speech import first_labels, role_tiers

_ASKED = 12


def folder_language(folder: Path) -> str:
    """The language of most of the first few TextGrids or transcripts in a folder."""
    return _language(tuple((path, stamp(path)) for path in _first_texts(folder, stamp(folder))))


def all_inputs(job: Job) -> object:
    """Changes whenever a result may."""
    folder = job.recording.main_path.parent
    return job.fingerprint(), job.options.language or folder_language(folder)


@lru_cache(maxsize=64)
def _first_texts(folder: Path, _: object) -> list[Path]:
    names = sorted(folder.iterdir()) if folder.is_dir() else []
    texts = (p for p in names if p.suffix.lower() in (".textgrid", ".txt", ".lab"))
    return list(islice((path for path in texts if not path.name.startswith(".")), _ASKED))


@lru_cache(maxsize=64)
def _language(files: tuple[tuple[Path, object], ...]) -> str:
    votes: Counter[str] = Counter()
    for path, _ in files:
        with suppress(ProsodyError):
            if path.suffix.lower() == ".textgrid":
                document = Document(read_textgrid(path).grid)
                tiers = role_tiers(document, find_roles(document.tiers, {})[0])
                votes[
                    detect_language(
                        first_labels(tiers.get("words")), first_labels(tiers.get("phones"))
                    )
                ] += 1
            else:
                votes[detect_language([read_text(path).content[:20000]])] += 1
    return next((code for code, n in votes.most_common(1) if 2 * n > votes.total()), UNDETERMINED)
