import csv

import numpy as np
import pytest

from prosody_studio.analyses.running import analyse
from prosody_studio.annotation.event_labels import MAJOR, MINOR, NONE, PROMINENCE
from prosody_studio.formats.textgrid import read_textgrid
from prosody_studio.labelling.cues import strongest_cues
from prosody_studio.learning.columns import Column
from prosody_studio.learning.recurrent import Recurrent
from prosody_studio.phrasing.model import decide
from tests.support import cli, copy_files, load_first


def test_english_accents_fall_on_stressed_syllables_even_before_a_break(data, tmp_path):
    cli(
        "annotate",
        copy_files(data / "arctic", "*b00[01]?.*", tmp_path / "in"),
        "--out",
        tmp_path / "out",
    )
    rows = [
        row
        for path in (tmp_path / "out").glob("*.csv")
        for row in csv.DictReader(path.open(encoding="utf-8-sig"))
    ]
    prominent = [row for row in rows if row["prominence_auto"]]
    assert 0.2 < len(prominent) / len(rows) < 0.45
    assert np.mean([row["syllable"].startswith("'") for row in prominent]) > 0.93
    assert {"FM", "P"} <= {row["event_auto"] for row in prominent}
    assert all(0.35 <= float(row["prominence_score"]) <= 1 for row in prominent)
    names = [
        tier.name for tier in read_textgrid(min((tmp_path / "out").glob("*.TextGrid"))).grid.tiers
    ]
    assert names[-2:] == ["events-auto", "prominence-auto"]


@pytest.mark.parametrize(("language", "wanted"), [("en", ["Keller", "third"]), ("und", ["third"])])
def test_on_bare_words_no_break_is_made_up(data, language, wanted):
    (events,) = analyse(load_first(data / "tobi", only=("events",), language=language)).events
    speech, breaks = events.carriers.speech, events.decoding.events >= MINOR
    assert [speech.words[word].text for word in speech.word_of[breaks]] == wanted


def test_a_break_is_decided_before_a_prominence():
    chances = np.array([[50, 20, 29, 1], [50, 5, 25, 20], [70, 10, 15, 5], [30, 0, 30, 40]]) / 100
    assert decide(chances, np.array([0.4, 0.25, 2, 0.5])).tolist() == [
        PROMINENCE,
        MINOR,
        NONE,
        MAJOR,
    ]


def test_a_cue_that_is_absent_is_named_as_absent():
    moves = {"W.punctuation": 0.95, "S.pause": -0.7, "S.f0": 2.0}
    cues = strongest_cues(
        moves, {"W.punctuation": "", "S.pause": 0.0, "S.f0": np.float32("nan")}, ("Fm", "none")
    )
    assert cues == [
        ("word end, no mark", "favours Fm, ×2.6"),
        ("no pause after", "favours none, ×2.0"),
    ]


@pytest.mark.parametrize("side", [1, -1])
def test_the_recurrent_network_sees_both_ways(side):
    values = np.random.default_rng(0).integers(2, size=30_000)
    classes = np.roll(values, side)
    network = Recurrent.fit({"x": values[:9000] * 1.0}, [Column("x")], classes[:9000], 2)
    assert (network({"x": values[29_000:] * 1.0}).argmax(axis=1) == classes[29_000:]).mean() > 0.8
