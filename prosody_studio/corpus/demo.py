"""The user's own copy of the sample corpus."""

import shutil
from pathlib import Path

from prosody_studio.formats.files import replacing
from prosody_studio.formats.folders import data_folder, shipped_folder


def demo_folder() -> Path:
    """Files already there are left alone, so corrections made in the demo last."""
    folder = data_folder() / "demo"
    for source in shipped_folder("sample_corpus").iterdir():
        if source.is_file() and not (folder / source.name).exists():
            with replacing(folder / source.name, durable=False) as scratch:
                shutil.copyfile(source, scratch)
    return folder
