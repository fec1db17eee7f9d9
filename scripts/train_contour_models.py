"""Train the bundled SFC and intonation models, and sign them with their corpus's credit."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

from corpora import DATA

from prosody_studio.analyses.registry import load_model, save_model
from prosody_studio.corpus.demo import DEMO
from prosody_studio.formats.folders import shipped_folder
from prosody_studio.formats.model_file import BUNDLED

CORPORA = {
    "fr": (DATA / "siwis", "French model, trained on SIWIS (one speaker, read sentences)"),
    "en": (
        DATA / "arctic",
        "English model, trained on CMU ARCTIC slt (one speaker, read sentences)",
    ),
    "sample": (
        shipped_folder("sample_corpus"),
        "Trained on this sample corpus itself, so it fits unusually well",
    ),
}

for (variety, (corpus, credit)), kind in product(CORPORA.items(), ("sfc", "intonation")):
    if variety in (sys.argv[1:] or CORPORA):
        with tempfile.TemporaryDirectory() as folder:
            path, study = (
                Path(folder, "model.npz"),
                ["--study"] * ((kind, variety) == ("sfc", "sample")),
            )
            subprocess.run(
                [
                    sys.executable,
                    "-m",
                    "prosody_studio",
                    "train",
                    kind,
                    corpus,
                    "--out",
                    path,
                    *study,
                ],
                check=True,
            )
            named = (
                {"names": [DEMO]} if study else {}
            )  # Its speaker goes by the name of the folder.
            save_model(
                replace(load_model(path), source=credit, **named), BUNDLED / f"{kind}-{variety}.npz"
            )
