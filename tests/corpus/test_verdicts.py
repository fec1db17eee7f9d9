"""Verdicts stay on their units, or are conflicts."""

import json

import pytest

from prosody_studio.analyses.melody.overlay import Melody
from prosody_studio.analyses.melody.stylisation import stylise
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.corpus.conflicts import conflicts, uphold
from prosody_studio.corpus.verdicts import Units
from prosody_studio.export.safety import save_over_source
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from prosody_studio.language.aligned import Phones, read_words
from prosody_studio.language.segmentation import segment
from tests.support import (
    cli,
    copy_files,
    grid,
    judge,
    judged_labels,
    load_first,
    open_first,
    realigned,
    rewrite,
    tier,
)


def units(words, step=0.2, syllables=None):
    spoken = tier("words", words, step)
    speech = segment(read_words(spoken), syllables or spoken, Phones(), "fr")
    return Units.of(speech, grid(spoken))


@pytest.mark.parametrize(
    ("before", "index", "after", "step", "wanted"),
    [
        ("le|chat|dort|bien", 1, "_|le|chat|dort|bien", 0.2, 1),
        ("le|chat|dort|bien", 1, "euh|Le|chat,|dort|bien", 0.3, 2),
        ("le|chat|dort|bien", 1, "le|chien|dort|bien", 0.2, 1),
        ("le|chat|dort|bien", 1, "le|dort|bien", 0.3, None),
        ("benoît|hamon|parle", 0, "benoît|amont|parle", 0.31, 0),
        ("le|chat|dort|bien", 0, "le|vent|tombe|vite", 0.31, None),
        ("ma|ma|ma|ma|ma|ma", 3, "ma|ma|ma|ma|ma|ma", 0.27, 3),
        ("ma|ma|ma|ma|ma|ma", 3, "_|ma|ma|ma|ma|ma|ma", 0.2, None),
        ("ma|ma|ma|ma|ma|ma", 3, "ma|ma|ma|ma|ma", 0.27, None),
        ("a|le|chat|dort|et|le|chat|dort|b", 2, "a|le|dort|et|le|chat|dort|b", 0.23, None),
        ("a|le|chat|dort|et|le|chat|dort|b", 6, "a|le|dort|et|le|chat|dort|b", 0.23, 5),
    ],
)
def test_a_verdict_finds_its_word_or_none(before, index, after, step, wanted):
    assert units(after, step).find(units(before).judge("events", index, "FM")) == wanted


def test_a_break_follows_the_end_of_its_word_and_a_prominence_its_syllable():
    before = units("le|ministre|dort", 0.6, tier("s", "l@|l@|mi|nistR|dOR|dOR", 0.3))
    after = units("le|ministre|dort", 0.6, tier("s", "_|_|l@|mi|nis|tR@|dOR|_|_", 0.2))
    assert after.find(before.judge("events", 3, "FM", on_edge=True)) == 3
    assert after.find(before.judge("events", 3, "P")) is None
    assert after.find(before.judge("events", 2, "P")) == 1


@pytest.mark.parametrize("folder", ["siwis", "rhapsodie"])
def test_real_verdicts_follow_a_realignment(data, tmp_path, folder):
    pattern = {"siwis": "*_0001.*", "rhapsodie": "Rhap_D0007.TextGrid"}[folder]
    (path,) = copy_files(data / folder, pattern, tmp_path / "in").glob("*.TextGrid")
    rewrite(path, lambda own: None if own.name == "events" else own)
    count = len(open_first(path)[2].units["events"])
    given = {i: ("FM", "Fm", "P")[i % 3] for i in range(count)}
    judge(path, given)
    rewrite(path, lambda own: realigned(own, 0.2))
    assert judged_labels(path) == given
    assert not conflicts(open_first(path)[2])


def test_what_cannot_be_placed_is_a_conflict_until_it_is_applied(corpus, tmp_path):
    judge(corpus, {2: "Fm", 5: "FM"})
    original = (corpus / "01.TextGrid").read_bytes()
    (corpus / "01.TextGrid").write_bytes((corpus / "04.TextGrid").read_bytes())
    done = cli("export", corpus, "--out", tmp_path / "out")
    assert done.stderr.count("has no sure place") == 2
    assert read_textgrid(tmp_path / "out" / "01.TextGrid").grid.find("events") is None
    assert "conflict" in cli("check", corpus).stdout
    document = open_first(corpus)[2]
    middle = document.units["events"].middles[3]
    applied = document.apply(uphold(document, conflicts(document)[0], middle))
    assert applied.grid().find("events").at(middle).label == "Fm"
    assert len(conflicts(applied)) == 1
    (corpus / "01.TextGrid").write_bytes(original)
    assert judged_labels(corpus) == {2: "Fm", 5: "FM"}


def test_labels_saved_into_the_source_do_not_stay_behind_when_its_syllables_move(corpus):
    judge(corpus, {2: "Fm", 5: "FM"})
    save_over_source(load_first(corpus, "anna").job)
    rewrite(
        corpus / "01.TextGrid", lambda own: own if "events" in own.name else realigned(own, 0.2)
    )
    assert judged_labels(corpus) == {2: "Fm", 5: "FM"}


def test_a_verdict_inside_a_labelled_phrase_leaves_no_second_label(tmp_path):
    phrases = Tier("events", 0, 1, (Interval(0, 0.8, "FM"), Interval(0.8, 1, "")))
    write_textgrid(grid(tier("words", "le|chat|dort|bien|ici"), phrases), tmp_path / "a.TextGrid")
    judge(tmp_path, {1: "P"})
    assert judged_labels(tmp_path) == {1: "P", 3: "FM"}


def test_saving_over_the_source_does_not_change_the_agreement(corpus):
    for who, labels, tone in (("anna", "FM||P|Fm|", "T"), ("ben", "FM|P||FM|", "B")):
        judge(corpus, dict(enumerate(labels.split("|"))), who)
        own, recording, document = open_first(corpus, who)
        melody = Melody(document, load_first(corpus, who).once(stylise))
        own.record([(recording, edit := melody.accept(0, 9))])
        melody = Melody(document.apply(edit), melody.stylised)
        own.record([(recording, melody.relabel([1, 3], tone))])
    command = ("evaluate", "agreement", corpus, "--between", "anna", "--between", "ben", "--json")
    before = cli(*command).stdout
    assert [0 < pair["kappa"] < 1 for pair in json.loads(before)["pairs"]] == [True, True]
    save_over_source(load_first(corpus, "anna").job)
    judge(corpus, {9: ""}, "ben")  # Which also stores his merge with the changed source.
    assert cli(*command).stdout == before
    assert judged_labels(corpus, "ben") == {0: "FM", 1: "P", 3: "FM"}
