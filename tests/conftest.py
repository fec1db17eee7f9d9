import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PROSODY_STUDIO_DEBUG", None)

import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from prosody_studio.formats.folders import cache_folder
from prosody_studio.runtime import workers
from tests.support import ROOT, unavailable
from tests.warm_workers import WARM

settings.register_profile(
    "ours", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("ours")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own folders, or a sound server that it did not start."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PROSODY_STUDIO_HOME", str(folder))
    # Parses are shared, so that spaCy is not loaded again for the same sentences in every test.
    (parses := tmp_path_factory.getbasetemp() / "parses").mkdir(exist_ok=True)
    cache_folder().mkdir(parents=True, exist_ok=True)
    (cache_folder() / "parses").symlink_to(parses)
    monkeypatch.setenv("PULSE_SERVER", f"unix:{folder}/no-server")
    monkeypatch.setattr(workers, "multiprocessing", WARM)
    return folder


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("PROSODY_STUDIO_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        unavailable(f"real data is not in {folder}")
    return folder


@pytest.fixture
def corpus(tmp_path):
    """Three recordings of the sample corpus, in a folder of their own."""
    folder = tmp_path / "corpus"
    folder.mkdir()
    for path in (ROOT / "sample_corpus").glob("0[145].*"):
        shutil.copyfile(path, folder / path.name)
    return folder
