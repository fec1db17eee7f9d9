import json
import os
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from prosody_studio.corpus import tier_edits
from prosody_studio.corpus.conflicts import conflicts, describe
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import TierKey
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.corpus.reports import diversion, store_reports
from prosody_studio.corpus.sources import read_source
from prosody_studio.corpus.storage.preferences import own_name
from prosody_studio.corpus.storage.store import NotSaved
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.textgrid import read_textgrid
from tests.support import FIXTURES, cli, judge, judged_labels, open_first, realigned, rewrite

WORDS = TierKey("words")


def opened(folder, annotator="anna"):
    corpus = Corpus(find_recordings(folder), annotator)
    return corpus, corpus.open(corpus.recordings[0], read_source(corpus.recordings[0]))


def relabel(corpus, document, index, label):
    edit = tier_edits.relabel(document, WORDS, document.tier(WORDS).entries[index], label)
    corpus.record([(corpus.recordings[0], edit)])


def label(folder, index=1):
    return opened(folder)[1].tier(WORDS).entries[index].label


@pytest.mark.parametrize(("runs", "editors"), [(100, 1), (20, 2)])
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
    (corpus / ".prosody-studio").touch()  # In the way, even for root.
    relabel(*opened(corpus), 1, "elsewhere")
    (corpus / ".prosody-studio").unlink()
    moved = corpus.rename(corpus.with_name("moved"))
    relabel(*opened(moved), 2, "here")
    shutil.rmtree(home / "data")
    assert (label(moved, 1), label(moved, 2)) == ("elsewhere", "here")


def test_a_folder_that_only_claims_to_be_read_only_is_written(corpus, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    relabel(*opened(corpus), 1, "here")
    assert (corpus / ".prosody-studio" / "anna.sqlite").exists()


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
    (conflict,) = conflicts(document)
    assert {entry.label for entry in conflict.change.added} == {"first", "second"}
    assert document.tier(WORDS).entries[2].label == "undisputed"


def test_a_deleted_store_is_written_again_whole(corpus):
    first, document = opened(corpus)
    relabel(first, document, 1, "early")
    shutil.rmtree(corpus / ".prosody-studio")
    relabel(first, document, 2, "late")
    assert (label(corpus, 1), label(corpus, 2)) == ("early", "late")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [("PRAGMA user_version = 3", "newer"), ("PRAGMA application_id = 7", "not a Prosody")],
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


@pytest.mark.parametrize("version", [1, 2])
def test_what_was_stored_opens_whole(tmp_path, home, version):
    stored, folder = FIXTURES / f"format-{version}", tmp_path / "corpus"
    shutil.copytree(stored / "store", folder / ".prosody-studio")
    shutil.copy(stored / "source.TextGrid", folder / "a.TextGrid")
    shutil.copytree(FIXTURES / "format-1" / "config", home / "config")
    before = (folder / ".prosody-studio" / "anna.sqlite").read_bytes()
    for _ in ("as it is", "once it has been written to"):
        cli("export", folder, "--out", tmp_path / "out")
        exported = (tmp_path / "out" / "a.TextGrid").read_bytes()
        assert exported == (stored / "corrected.TextGrid").read_bytes()
        corpus, _, document = open_first(folder, own_name())
        corpus.settle()
    assert document.corrections.settings["note"] == "à revoir"
    assert document.corrections.settings["pitch_range"] == {"": [90, 400]}
    assert len(conflicts(document)) == 1
    assert [p.read_bytes() for p in folder.glob(".prosody-studio/*.bak")] == [before] * (
        version == 1
    )
    corpus.remember(parser="none")
    settings = json.loads((folder / ".prosody-studio" / "settings.json").read_text())
    assert (settings["language"], settings["tiers"]) == ("fr", {"words": "words"})
    rewrite(folder / "a.TextGrid", lambda own: realigned(own, 0.05))
    assert judged_labels(folder) == {1: "FM"}


def test_labels_of_format_1_are_conflicts_if_the_source_was_realigned_before_the_upgrade(tmp_path):
    shutil.copytree(FIXTURES / "format-1" / "store", tmp_path / ".prosody-studio")
    shutil.copy(FIXTURES / "format-1" / "source.TextGrid", tmp_path / "a.TextGrid")
    rewrite(tmp_path / "a.TextGrid", lambda own: realigned(own, 0.13))
    assert judged_labels(tmp_path) == {}
    assert any("“FM” has no sure place" in describe(c) for c in conflicts(open_first(tmp_path)[2]))


def test_a_store_swapped_under_an_open_corpus_loses_nothing(corpus, tmp_path):
    first, document = opened(corpus)
    relabel(first, document, 1, "early")
    path = corpus / ".prosody-studio" / "anna.sqlite"
    elsewhere = shutil.copytree(corpus, tmp_path / "laptop")
    relabel(*opened(elsewhere), 3, "laptop")
    relabel(first, document, 2, "desktop")
    shutil.copy(elsewhere / ".prosody-studio" / "anna.sqlite", path)
    first.flush()
    assert [label(corpus, i) for i in (1, 2, 3)] == ["early", "desktop", "laptop"]


@pytest.mark.parametrize(
    "name",
    ["anna (Ben's conflicted copy 2026-01-02)", "anna-LAPTOP", "anna 2", "anna.sync-conflict-1-X"],
)
def test_a_conflicted_copy_is_merged_and_is_nobody(corpus, tmp_path, name):
    judge(corpus, {1: "P"})
    judge(corpus, {1: "FM"}, "anna-maria")
    elsewhere = shutil.copytree(corpus, tmp_path / "laptop")
    judge(elsewhere, {2: "Fm", 3: "P"})
    judge(corpus, {3: "FM"})
    store = corpus / ".prosody-studio"
    shutil.copy(elsewhere / ".prosody-studio" / "anna.sqlite", store / f"{name}.sqlite")
    (store / "._anna.sqlite").write_bytes(b"\0\5\26\7")
    own, _, document = open_first(corpus)
    assert own.annotators() == ["anna", "anna-maria"]
    assert "merged in" in store_reports(own)[0]
    assert [(c.verdict.label, c.reason) for c in conflicts(document)] == [("P", "judged twice")]
    own.flush()
    (store / f"{name}.sqlite").unlink()
    assert judged_labels(corpus) == {1: "P", 2: "Fm", 3: "FM"}


def test_an_edit_diverted_by_a_lock_is_announced_and_comes_back(corpus, home):
    first, document = opened(corpus)
    relabel(first, document, 1, "early")
    with closing(sqlite3.connect(corpus / ".prosody-studio" / "anna.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")
        relabel(first, document, 2, "locked out")
        assert "database is locked" in diversion(first)
    first.flush()
    assert not diversion(first)
    shutil.rmtree(home / "data")
    assert label(corpus, 2) == "locked out"
