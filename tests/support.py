"""Building test material, and asking other programs what they see."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from prosody_studio.annotation.tiers import Interval, TextGrid, Tier
from prosody_studio.annotation.tracks import Audio
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.recording import LoadedRecording

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "prosody_studio"]


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(name):
    return shutil.which(name) or unavailable(f"{name} is not installed")


def cli(*arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr
    assert done.returncode == status, done.stderr
    return done


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def tier(name, labels, step=0.2):
    """Intervals of equal length, from labels separated by `|`."""
    labels = labels.split("|")
    edges = [round(i * step, 6) for i in range(len(labels) + 1)]
    return Tier(name, 0, edges[-1], tuple(map(Interval, edges, edges[1:], labels)))


def grid(*tiers):
    return TextGrid(0, max(t.end for t in tiers), tiers)


def voice(f0_hz, rate=16000):
    """A harmonic tone that follows F0 given for each sample."""
    phase = 2 * np.pi * np.cumsum(f0_hz) / rate
    return Audio((0.3 * sum(np.sin(k * phase) / k for k in range(1, 6))).astype(np.float32), rate)


def load_first(path, annotator=None, **options):
    corpus = Corpus(find_recordings(path), annotator)
    return LoadedRecording(Job.of(corpus, corpus.recordings[0], Options(**options)))


def copy_files(source, pattern, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for path in source.glob(pattern):
        shutil.copyfile(path, folder / path.name)
    return folder


_LISTING = """
form List
  sentence Path
endform
Read from file: path$
tiers = Get number of tiers
for tier to tiers
  name$ = Get tier name: tier
  intervals = Is interval tier: tier
  if intervals
    count = Get number of intervals: tier
  else
    count = Get number of points: tier
  endif
  for entry to count
    if intervals
      time = Get start time of interval: tier, entry
      label$ = Get label of interval: tier, entry
    else
      time = Get time of point: tier, entry
      label$ = Get label of point: tier, entry
    endif
    appendInfoLine: name$, tab$, time, tab$, label$
  endfor
endfor
"""


def run_praat(script, *arguments, home):
    command = [program("praat"), "--run", "--utf8", str(script), *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"HOME": str(home)}
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def read_in_praat(path):
    """The (time, label) pairs of each tier, as the real Praat program reads them."""
    script = path.parent / "listing.praat"
    script.write_text(_LISTING)
    tiers = {}
    for line in run_praat(script, path, home=path.parent).splitlines():
        name, time, label = line.split("\t")
        tiers.setdefault(name, []).append((float(time), label))
    return tiers
