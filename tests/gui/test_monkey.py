"""Random clicks, drags and keys on odd files. pytest-qt fails a test on any exception in the window."""

import random

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint

from tests.support import ROOT, copy_files

KEYS = """Ctrl+I Ctrl+I Ctrl+O Ctrl+N Ctrl+A PgDown Left Right Right Up Down Down Return Del Alt+Backspace
Ctrl+Return Ctrl+Shift+Return Ctrl+Left Ctrl+Shift+Up Ctrl+Z Ctrl+Y Ctrl+1 Ctrl+1 Ctrl+4 Ctrl+U Ctrl+0
A A M T P N F2 Esc Ctrl+B Ctrl+B""".split()


@pytest.fixture
def odd_corpus(data, tmp_path):
    folder = tmp_path / "odd"
    for source, pattern in (
        (data / "textgrids", "[-2HKdehmt]*[dD]"),
        (data / "sfc-examples", "*"),
        (data / "rhapsodie", "Rhap_D0007.*"),
        (data / "tobi", "*"),
        (data / "fda", "rl001.flac"),
        (data / "arctic", "*a0001.[ft]*"),
        (ROOT / "sample_corpus", "passage.*"),
    ):
        copy_files(source, pattern, folder)
    soundfile.write(folder / "silent.wav", np.zeros(8000), 8000)
    soundfile.write(folder / "scrap.wav", np.ones((30, 2)) / 2, 44100)
    soundfile.write(folder / "lossy.mp3", soundfile.read(folder / "rl001.flac")[0], 22050)
    return folder


@pytest.mark.parametrize("half", [0, 1])
def test_nothing_breaks_and_everything_undoes(open_window, odd_corpus, half):
    user, chance = open_window(odd_corpus), random.Random(half)
    stack, session = user.window.timeline.stack, user.session

    def anywhere():
        return QPoint(chance.randrange(stack.width()), chance.randrange(stack.height()))

    for recording in session.corpus.recordings[half::2]:
        session.open_recording(recording)
        user.settle()
        assert "unexpected" not in user.window.banner.label.text()
        user.state.display.rhythm = user.state.display.semitones = chance.random() < 0.3
        for _ in range(45):
            kind = chance.random()
            if kind < 0.25:
                user.click(anywhere(), double=kind < 0.05)
            elif kind < 0.35:
                user.drag(
                    start := anywhere(),
                    start + QPoint(chance.randint(-200, 200), chance.randint(-90, 90)),
                )
            else:
                user.press(chance.choice(KEYS))
            user.qtbot.wait(1)
            user.window.panels.inspector._fill()
        user.settle()
        assert "unexpected" not in user.window.banner.label.text()
    session.leaving.emit()
    assert session.history.count() > 20
    session.history.setIndex(0)
    assert not any(session.corpus.corrections(recording) for recording in session.corpus.recordings)
