import shutil

import numpy as np
import pytest
import textgrid

from prosody_studio.formats.audio import write_wav
from prosody_studio.formats.textgrid import read_textgrid
from tests.support import cli, voice

MELODY = ("--only", "momel,intsint")


def test_source_tiers_come_first_and_folders_are_mirrored(corpus, tmp_path):
    (corpus / "anna").mkdir()
    shutil.move(corpus / "04.flac", corpus / "anna" / "alone.flac")
    done = cli("annotate", corpus, "--out", tmp_path / "out", *MELODY)
    source = read_textgrid(corpus / "01.TextGrid").grid
    written = read_textgrid(tmp_path / "out" / "01.TextGrid").grid
    assert written.tiers[:3] == source.tiers
    momel, intsint = written.tiers[3:]
    assert (momel.name, intsint.name) == ("momel-auto", "intsint-auto")
    assert momel.starts.tolist() == intsint.starts.tolist()
    assert {entry.label for entry in intsint.entries} <= set("TMBHLUDS")
    alone = textgrid.TextGrid.fromFile(tmp_path / "out" / "anna" / "alone.TextGrid")
    assert alone.getNames() == ["momel-auto", "intsint-auto"]
    assert "skipped momel for 04: there is no audio" in done.stderr


def test_a_bad_file_is_named_and_the_rest_is_done(corpus, tmp_path):
    (corpus / "01.TextGrid").write_text("not a grid")
    (corpus / "04.flac").write_bytes(b"not a sound")
    done = cli(
        "annotate", corpus, tmp_path / "absent", "--out", tmp_path / "out", *MELODY, status=1
    )
    assert "01.TextGrid, line 1: not a TextGrid" in done.stderr
    assert "04.flac: the audio is damaged" in done.stderr
    assert "absent: no such file" in done.stderr
    assert read_textgrid(tmp_path / "out" / "05.TextGrid").grid.find("momel-auto")


@pytest.mark.parametrize("command", ["annotate", "export"])
def test_sources_are_never_written_over(corpus, tmp_path, command):
    before = (corpus / "01.TextGrid").read_bytes()
    (tmp_path / "link").symlink_to(corpus)
    assert "is a source file" in cli(command, corpus, "--out", tmp_path / "link", status=2).stderr
    assert (corpus / "01.TextGrid").read_bytes() == before


@pytest.mark.parametrize(
    "wrong",
    [
        ("--only", "tobi"),
        ("--tier", "words"),
        ("--pitch-range", "300-75"),
        ("--jobs", "0"),
        ("--encoding", "x"),
    ],
)
def test_wrong_usage_exits_with_2(corpus, tmp_path, wrong):
    assert wrong[0] in cli("annotate", corpus, "--out", tmp_path / "out", *wrong, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_the_range_can_be_given(tmp_path):
    write_wav(voice(np.full(16000, 400.0)), tmp_path / "a.wav")
    cli(
        "annotate",
        tmp_path / "a.wav",
        "--out",
        tmp_path / "out",
        "--pitch-range",
        "150-250",
        *MELODY,
    )
    targets = read_textgrid(tmp_path / "out" / "a.TextGrid").grid.find("momel-auto").entries
    assert float(targets[0].label) == pytest.approx(200, abs=1)


def test_a_second_run_resumes_and_mends(corpus):
    out = corpus / "out"
    cli("annotate", corpus, "--out", out, *MELODY)
    (out / "01.TextGrid").unlink()
    assert "3 of 3 recordings" in (report := cli("annotate", corpus, "--out", out, *MELODY).stdout)
    assert "2 already up to date" in report
    assert sorted(path.name for path in out.rglob("*.TextGrid")) == [
        "01.TextGrid",
        "04.TextGrid",
        "05.TextGrid",
    ]


def test_annotating_its_own_output_adds_nothing(corpus, tmp_path):
    cli("annotate", corpus / "01.flac", "--out", tmp_path / "once")
    for suffix in (".flac", ".txt"):
        shutil.copy(corpus / f"01{suffix}", tmp_path / "once")
    cli("annotate", tmp_path / "once", "--out", tmp_path / "twice")
    once, twice = ((tmp_path / name / "01.TextGrid").read_bytes() for name in ("once", "twice"))
    assert once == twice


def test_without_a_display_the_window_says_so(corpus):
    assert "no display" in cli(corpus, status=1, env={"PROSODY_STUDIO_HOME": str(corpus)}).stderr
