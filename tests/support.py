"""Building test material, and asking other programs what they see."""

import io
import os
import shutil
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from prosody_studio.annotation.event_labels import BREAKS
from prosody_studio.annotation.tiers import Interval, TextGrid, Tier, gapless_tier
from prosody_studio.annotation.tracks import Audio
from prosody_studio.cli.main import main
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import Edit
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.corpus.sources import read_source
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.review.upgrading import store_upgrade

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "prosody_studio"]


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(name):
    return shutil.which(name) or unavailable(f"{name} is not installed")


def cli(*arguments, status=0, **options):
    """A command, in this process. With `options` for `subprocess.run`, as a program of its own."""
    arguments = list(map(str, arguments))
    if arguments[:1] in (["annotate"], ["export"], ["check"]) and "--jobs" not in arguments:
        arguments += ["--jobs", "1"]  # A second worker would only load the same models again.
    if options:
        done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, **options)
    else:
        out, err = io.StringIO(), io.StringIO()
        with (
            mock.patch("sys.argv", ["prosody-studio", *arguments]),
            redirect_stdout(out),
            redirect_stderr(err),
            pytest.raises(SystemExit) as ended,
        ):
            main()
        done = subprocess.CompletedProcess(
            arguments, ended.value.code, out.getvalue(), err.getvalue()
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


def aligned(text, start=0.0):
    """Tiers of words and phones, from `word=p h o n e s|word=...`."""
    words, phones = [], []
    for word, _, labels in (part.partition("=") for part in text.split("|")):
        first = len(phones)
        for label in labels.split(" "):
            edges = (round(start + 0.08 * (len(phones) + side), 6) for side in (0, 1))
            phones.append(Interval(*edges, label))
        words.append(Interval(phones[first].start, phones[-1].end, word))
    return [
        gapless_tier(n, 0, phones[-1].end, e) for n, e in (("words", words), ("phones", phones))
    ]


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


def open_first(path, annotator="anna", name=None):
    """The corpus, one recording, and its document with the verdicts placed."""
    corpus = Corpus(find_recordings(path), annotator)
    recording = next(r for r in corpus.recordings if name in (None, r.name))
    store_upgrade(corpus, recording)
    units = LoadedRecording(Job.of(corpus, recording, Options())).units
    return corpus, recording, corpus.open(recording, read_source(recording)).on(units)


def judge(path, labels, annotator="anna", name=None):
    """Pass verdicts, given as {index of the unit: label}."""
    corpus, recording, document = open_first(path, annotator, name)
    verdicts = document.judged("events", document.units["events"]).judge(labels, BREAKS)
    corpus.record([(recording, Edit("Label", verdicts=verdicts))])


def judged_labels(path, annotator="anna", name=None):
    """What an export says, as {index of the unit: label}."""
    document = open_first(path, annotator, name)[2]
    events = document.grid().find("events")
    spans = [entry[:2] for entry in document.units["events"].spans.entries]
    return {spans.index(e[:2]): e.label for e in (events.entries if events else ()) if e.label}


def rewrite(path, change):
    """Put each tier of a TextGrid through `change`, which may give None to drop it."""
    source = read_textgrid(path).grid
    write_textgrid(replace(source, tiers=tuple(filter(None, map(change, source.tiers)))), path)


def realigned(tier, seconds):
    """With every inner boundary later, as another run of an aligner might give it."""

    def later(time):
        if time in (tier.start, tier.end) and not tier.points:
            return time
        return round(time + seconds * min(1, (tier.end - time) / (2 * abs(seconds))), 6)

    return replace(tier, entries=tuple(Interval(later(a), later(b), x) for a, b, x in tier.entries))
