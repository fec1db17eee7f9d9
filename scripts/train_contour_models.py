"""Train the bundled SFC and intonation models, and sign them with their corpus's credit."""

import subprocess
import sys
from dataclasses import replace

from corpora import DATA

from prosody_studio.analyses.registry import load_model, save_model
from prosody_studio.formats.model_file import BUNDLED

CORPORA = {
    "fr": ("siwis", "French model, trained on SIWIS (one speaker, read sentences)"),
    "en": ("arctic", "English model, trained on CMU ARCTIC slt (one speaker, read sentences)"),
}

for language, (corpus, credit) in CORPORA.items():
    for kind in ("sfc", "intonation"):
        path = BUNDLED / f"{kind}-{language}.npz"
        subprocess.run(
            [sys.executable, "-m", "prosody_studio", "train", kind, DATA / corpus, "--out", path],
            check=True,
        )
        save_model(replace(load_model(path), source=credit), path)
