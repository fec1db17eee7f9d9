import json
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from prosody_studio.corpus import merging, tier_edits
from prosody_studio.corpus.corpus import Corpus, read_source
from prosody_studio.corpus.edits import TierKey
from prosody_studio.corpus.preferences import own_name
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.corpus.store import NotSaved
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.textgrid import read_textgrid
from tests.support import FIXTURES, cli

WORDS = TierKey("words")


def opened(folder, annotator="anna"):
    corpus = Corpus(find_recordings(folder), annotator)
    return corpus, corpus.open(corpus.recordings[0], read_source(corpus.recordings[0]))


def relabel(corpus, document, index, label):
    edit = tier_edits.relabel(document, WORDS, document.tier(WORDS).entries[index], label)
    corpus.record([(corpus.recordings[0], edit)])


def label(folder, index=1):
    return opened(folder)[1].tier(WORDS).entries[index].label


@pytest.mark.parametrize(("runs", "editors"), [(200, 1), (20, 2)])
def test_every_acknowledged_edit_survives_sigkill(corpus, runs, editors):
    driver = Path(__file__).with_name("crash_driver.py")
    done = subprocess.run(
        [sys.executable, driver, corpus, str(runs), str(editors)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) > 20
    with closing(sqlite3.connect(corpus / ".prosody-studio" / "anna.sqlite")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_looking_creates_nothing(corpus):
    opened(corpus)[0].flush()
    assert not (corpus / ".prosody-studio").exists()


def test_on_a_full_disk_edits_are_held_and_written_later(corpus):
    first, document = opened(corpus)
    relabel(first, document, 1, "saved")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        with pytest.raises(NotSaved, match="cannot be saved"):
            relabel(first, document, 2, "held")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (first.unsaved, label(corpus, 1), label(corpus, 2)) == (1, "saved", "matin")
    first.flush()
    assert (first.unsaved, label(corpus, 2)) == (0, "held")


def test_a_read_only_corpus_keeps_its_edits_through_a_move_and_takes_them_in_later(corpus, home):
    corpus.chmod(0o555)
    relabel(*opened(corpus), 1, "elsewhere")
    assert not (corpus / ".prosody-studio").exists()
    corpus.chmod(0o755)
    moved = corpus.rename(corpus.with_name("moved"))
    relabel(*opened(moved), 2, "here")
    shutil.rmtree(home / "data")
    assert (label(moved, 1), label(moved, 2)) == ("elsewhere", "here")


def test_corrections_follow_a_moved_folder_and_are_found_from_above_and_below(corpus, tmp_path):
    relabel(*opened(corpus), 1, "mine")
    (tmp_path / "above").mkdir()
    moved = corpus.rename(tmp_path / "above" / "renamed é")
    assert {label(path) for path in (moved, moved / "01.flac", tmp_path / "above")} == {"mine"}


def test_two_windows_that_edit_one_label_at_once_lose_neither_edit(corpus):
    one, other = opened(corpus), opened(corpus)
    relabel(*one, 1, "first")
    relabel(*other, 1, "second")
    relabel(*other, 2, "undisputed")
    _, document = opened(corpus)
    (conflict,) = merging.conflicts(document)
    assert {entry.label for entry in conflict.added} == {"first", "second"}
    assert document.tier(WORDS).entries[2].label == "undisputed"


def test_a_deleted_store_is_written_again_whole(corpus):
    first, document = opened(corpus)
    relabel(first, document, 1, "early")
    shutil.rmtree(corpus / ".prosody-studio")
    relabel(first, document, 2, "late")
    assert (label(corpus, 1), label(corpus, 2)) == ("early", "late")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [("PRAGMA user_version = 2", "newer"), ("PRAGMA application_id = 7", "not a Prosody")],
)
def test_a_newer_or_foreign_store_is_refused_untouched(corpus, spoil, message):
    relabel(*opened(corpus), 1, "x")
    path = corpus / ".prosody-studio" / "anna.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.execute(spoil)
    before = path.read_bytes()
    with pytest.raises(ProsodyError, match=rf"anna\.sqlite: .*{message}"):
        opened(corpus)
    assert path.read_bytes() == before


def test_export_finds_the_only_annotator_and_asks_when_there_are_two(corpus, tmp_path):
    relabel(*opened(corpus), 1, "anna's")
    cli("export", corpus, "--out", tmp_path / "out")
    assert (
        read_textgrid(tmp_path / "out" / "01.TextGrid").grid.tiers[0].entries[1].label == "anna's"
    )
    relabel(*opened(corpus, "ben"), 1, "ben's")
    assert "--annotator" in cli("export", corpus, "--out", tmp_path / "out", status=1).stderr
    assert (
        "--annotator"
        in cli("export", corpus, "--out", tmp_path / "out", "--annotator", "../x", status=2).stderr
    )


def test_what_was_stored_in_format_1_opens_whole(tmp_path, home):
    stored = FIXTURES / "format-1"
    shutil.copytree(stored / "store", tmp_path / "corpus" / ".prosody-studio")
    shutil.copy(stored / "source.TextGrid", tmp_path / "corpus" / "a.TextGrid")
    shutil.copytree(stored / "config", home / "config")
    corpus, document = opened(tmp_path / "corpus", own_name())
    assert document.grid() == read_textgrid(stored / "corrected.TextGrid").grid
    assert document.corrections.settings["note"] == "à revoir"
    assert document.corrections.settings["pitch_range"] == {"": [90, 400]}
    assert len(merging.conflicts(document)) == 1
    corpus.remember(parser="none")
    settings = json.loads((tmp_path / "corpus" / ".prosody-studio" / "settings.json").read_text())
    assert (settings["language"], settings["tiers"]) == ("fr", {"words": "words"})
