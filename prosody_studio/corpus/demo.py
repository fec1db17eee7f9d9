"""The user's own copy of the sample corpus."""

import shutil
from pathlib import Path

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.corpus.storage.preferences import own_name
from prosody_studio.formats.files import replacing
from prosody_studio.formats.folders import data_folder, shipped_folder
from prosody_studio.formats.model_file import BUNDLED

DEMO = "demo"
_KINDS = ("sfc", "intonation")
"""Of the models that are trained on it."""


def demo_folder() -> Path:
    """Files already there are left alone, so corrections made in the demo last."""
    folder = data_folder() / DEMO
    for source in shipped_folder("sample_corpus").iterdir():
        if source.is_file() and not (folder / source.name).exists():
            _copy(source, folder / source.name)
    corpus = Corpus(find_recordings(folder), own_name())
    if "models" not in corpus.settings(first := corpus.recordings[0]):
        models = {
            kind: corpus.folders[first.home].writable() / f"{kind}-sample.npz" for kind in _KINDS
        }
        for path in models.values():
            _copy(BUNDLED / path.name, path)
        corpus.remember(models={kind: str(path) for kind, path in models.items()})
    return folder


def _copy(source: Path, target: Path) -> None:
    with replacing(target, durable=False) as scratch:
        shutil.copyfile(source, scratch)
