import os

import pytest

from prosody_studio.formats.textgrid import read_textgrid
from tests.support import ROOT, cli

PLUGINS = """
import os
import numpy as np
from prosody_studio import *

def raises(recording):
    print("noise")
    recording.f0.values[:] = 0
    raise KeyError("oops")

def returns_junk(recording):
    return Result([Tier("bad", 0, 1, (Interval(float("nan"), 1, "x"),))])

def escapes(recording):
    return Result(contours={"../outside": recording.f0})

def clashes(recording):
    return Result([Tier("momel", 0, 1)])

def dies(recording):
    if recording.name == "04":
        os._exit(1)
    return Result(contours={"octave": Track(recording.f0.times, 2 * recording.f0.values)})
"""


@pytest.fixture
def installed(tmp_path):
    """The environment in which these entry points are installed."""

    def install(**entries):
        (site := tmp_path / "site" / "ours-1.dist-info").mkdir(parents=True)
        (site / "METADATA").write_text("Metadata-Version: 2.1\nName: ours\nVersion: 1\n")
        (site / "entry_points.txt").write_text(
            "[prosody_studio.analyses]\n" + "".join(f"{k} = {v}\n" for k, v in entries.items())
        )
        (site.parent / "ours.py").write_text(PLUGINS)
        return os.environ | {
            "PYTHONPATH": f"{site.parent}{os.pathsep}{ROOT / 'plugins' / 'rhythm_metrics'}"
        }

    return install


def test_the_example_plugin_writes_its_tier(corpus, tmp_path, installed):
    cli(
        "annotate",
        corpus / "01.flac",
        "--out",
        tmp_path / "out",
        "--only",
        "rhythm",
        env=installed(rhythm="rhythm_metrics:rhythm"),
    )
    written = read_textgrid(tmp_path / "out" / "01.TextGrid").grid
    stretch = next(entry for entry in written.find("rhythm-auto").entries if entry.label)
    vowels = [
        p.duration for p in written.find("phones").between(*stretch[:2]) if p.label[0] in "əaɛ"
    ]
    assert stretch.label.startswith(f"%V={100 * sum(vowels) / stretch.duration:.0f} ")


def test_failing_plugins_are_reported_and_harm_nothing(corpus, tmp_path, installed):
    names = ("raises", "returns_junk", "escapes", "clashes")
    env = installed(**{name: f"ours:{name}" for name in names}, absent="nowhere:nothing")
    done = cli("annotate", corpus / "01.flac", "--out", tmp_path / "with", status=1, env=env)
    assert all(f"plugin {name}:" in done.stderr for name in (*names, "absent"))
    assert "noise" not in done.stdout
    cli("annotate", corpus / "01.flac", "--out", tmp_path / "without")
    harmed, plain = (
        {p.name: p.read_bytes() for p in (tmp_path / name).glob("01.*")}
        for name in ("with", "without")
    )
    assert harmed == plain


def test_a_dead_worker_costs_one_recording_its_plugins_only(corpus, tmp_path, installed):
    done = cli(
        "annotate",
        corpus,
        "--out",
        tmp_path / "out",
        "--only",
        "momel,dies",
        "--jobs",
        1,
        status=1,
        env=installed(dies="ours:dies"),
    )
    assert "04.TextGrid: written without the plugins (dies)" in done.stderr
    assert sorted(path.name for path in (tmp_path / "out").glob("*.PitchTier")) == [
        "01.octave.PitchTier",
        "05.octave.PitchTier",
    ]
    assert read_textgrid(tmp_path / "out" / "04.TextGrid").grid.find("momel-auto")
