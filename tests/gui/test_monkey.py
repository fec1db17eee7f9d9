"""Random clicks, drags and keys on odd files. pytest-qt fails a test on any exception in the window."""

import random
import shutil

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu, QMessageBox

from tests.support import ROOT, copy_files

KEYS = """Ctrl+I Ctrl+I Ctrl+O Ctrl+N Ctrl+A PgDown Left Right Right Up Down Down Return
Del Alt+Backspace Ctrl+Return Ctrl+Shift+Return Ctrl+Shift+Left Ctrl+Shift+Up
Ctrl+Down Ctrl+Z Ctrl+Y Ctrl+1 Ctrl+1 Ctrl+4 X - Ctrl+0 A A M T P N F2 Esc
Ctrl+B Ctrl+Shift+B Ctrl+Shift+H""".split()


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


def test_nothing_breaks_and_everything_undoes(open_window, odd_corpus):
    user, chance = open_window(odd_corpus), random.Random(0)
    stack, session = user.window.timeline.stack, user.session

    def anywhere():
        return QPoint(chance.randrange(stack.width()), chance.randrange(stack.height()))

    for recording in session.corpus.recordings[::2]:
        session.open_recording(recording)
        user.settle()
        assert "unexpected" not in user.window.banner.text()
        for name in ("intensity", "formants", "intonation"):
            user.state.display.show(name, chance.random() < 0.5)
        user.state.display.blind = chance.random() < 0.2
        session.publish()
        user.state.display.rhythm = user.state.display.semitones = chance.random() < 0.3
        for _ in range(30):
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
        assert "unexpected" not in user.window.banner.text()
    session.leaving.emit()
    assert len(session.corpus.history.done) > 20
    while session.corpus.history.done:
        session.undo()
    assert not [line for line in user.said if "unexpected" in line or "no longer fits" in line]
    assert not any(session.corpus.corrections(recording) for recording in session.corpus.recordings)


def test_every_menu_and_dialog_opens_twice(open_window, corpus, tmp_path, monkeypatch):
    """Dialogs are cancelled the first time and accepted the second. No error may even be shown."""
    user, shown, accepting = open_window(corpus), [], False
    window, chance = user.window, random.Random(0)
    folder = str(shutil.copytree(corpus, tmp_path / "other"))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: folder * accepting)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("", ""))
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda _, __, name, ___: (name * accepting, "")
    )

    def answer():
        for dialog in QApplication.topLevelWidgets():
            if isinstance(dialog, QDialog) and dialog.isVisible():
                shown.append(
                    dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
                )
                if accepting and isinstance(dialog, QMessageBox) and dialog.buttons():
                    dialog.buttons()[0].click()
                dialog.accept() if accepting else dialog.reject()

    def visit(menu):
        menu.aboutToShow.emit()
        for text in [action.text() for action in menu.actions() if action.text()]:
            action = next((own for own in menu.actions() if own.text() == text), None)
            below = [m for m in menu.findChildren(QMenu) if m.title() == text]
            if below and text != "Open recent":
                visit(below[0])
            elif action and not below and text not in ("Quit", "Open in Praat", "Open the demo"):
                user.click(QPoint(chance.randrange(120, 800), chance.randrange(500)))
                action.trigger()
                if action.isCheckable() and not action.actionGroup():
                    action.trigger()
                if window.long_task.background.busy:
                    user.settle()
                user.qtbot.wait(5)

    timer = QTimer(window, interval=10)
    timer.timeout.connect(answer)
    timer.start()
    for accepting in (False, True):  # noqa: B007
        for menu in window.menus:
            visit(menu)
            user.settle()
            window.timeline.mouse.menu_requested.emit(QPoint(300, 300))
            if popup := QApplication.activePopupWidget():
                for below in popup.findChildren(QMenu):
                    below.aboutToShow.emit()
                popup.close()
    timer.stop()
    assert all(
        shown.count(title) == 2 for title in ("Export", "Corpus settings", "F0 range", "Keys")
    )
    assert not [text for text in (*shown, *user.said, window.banner.text()) if "unexpected" in text]
