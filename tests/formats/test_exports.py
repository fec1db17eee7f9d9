import csv
import re

import parselmouth
import pympi
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from prosody_studio.annotation.tiers import Tier, point
from prosody_studio.formats.table import format_rows
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from tests.support import cli, grid, tier


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@given(st.text("'=+-@ \t\na\",", max_size=6))
def test_a_label_is_never_a_formula_and_can_be_recovered(label):
    ((cell, number),) = csv.reader(format_rows([[label, -1.5]]).splitlines(keepends=True))
    assert cell.lstrip()[:1] not in tuple("=+-@")
    assert re.sub(r"^'(?='*(\s*[=+@-]|[\t\r]))", "", cell) == label
    assert number == "-1.5"


def test_one_table_holds_the_corpus(tmp_path):
    write_textgrid(grid(tier("phones", "@|'a|=1+1")), tmp_path / "in" / "b.TextGrid")
    write_textgrid(grid(tier("words", "é\nà")), tmp_path / "in" / "sub" / "a.TextGrid")
    cli("export", tmp_path / "in", "--out", tmp_path / "out", "--format", "csv")
    found = [(r["recording"], r["end"], r["label"]) for r in rows(tmp_path / "out" / "tiers.csv")]
    assert found == [
        ("b", "0.2", "'@"),
        ("b", "0.4", "'a"),
        ("b", "0.6", "'=1+1"),
        ("sub/a", "0.2", "é\nà"),
    ]


def test_elan_gets_every_label(tmp_path):
    tones = Tier("w", 0, 0.6, (point(0.1, "H*"), point(0.1, "L")), points=True)
    write_textgrid(grid(tier("w", "<a&b>||你好"), tones), tmp_path / "in" / "a.TextGrid")
    cli("export", tmp_path / "in", "--out", tmp_path / "out", "--format", "eaf")
    document = pympi.Eaf(str(tmp_path / "out" / "a.eaf"))
    assert sorted(document.get_annotation_data_for_tier("w")) == [
        (0, 200, "<a&b>"),
        (400, 600, "你好"),
    ]
    assert sorted(document.get_annotation_data_for_tier("w 2")) == [
        (100, 101, "H*"),
        (101, 102, "L"),
    ]


def test_annotate_writes_the_fixed_interface(corpus, tmp_path):
    cli("annotate", corpus / "04.flac", "--out", tmp_path)
    written = read_textgrid(tmp_path / "04.TextGrid").grid
    table = rows(tmp_path / "04.syllables.csv")
    spoken = [e for e in written.find("syllables").entries if e.label]
    assert [(float(r["start"]), r["syllable"]) for r in table] == [
        (e.start, e.label) for e in spoken
    ]
    assert [r["event_auto"] for r in table] == [
        written.find("events-auto").at(e.middle).label for e in spoken
    ]
    assert {r["event"] for r in table} == {""}
    assert len(written.find("intonation-auto").entries) == sum(
        bool(e.label) for e in written.find("words").entries
    )
    pitch = parselmouth.Sound(str(corpus / "04.flac")).to_pitch(0.01, 100, 500)
    for row in table[:6]:
        middle = (float(row["nucleus_start"]) + float(row["nucleus_end"])) / 2
        assert float(row["f0_50"]) == pytest.approx(pitch.get_value_at_time(middle), rel=0.04)
        assert 0 < float(row["event_confidence"]) <= 1
        assert 120 < float(row["sfc_f0_50"]) < 350
        assert 0.3 < float(row["sfc_lengthening"]) < 4
    assert (
        120
        < call(parselmouth.read(str(tmp_path / "04.intonation.PitchTier")), "Get value at time", 1)
        < 350
    )
