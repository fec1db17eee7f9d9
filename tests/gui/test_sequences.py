"""Sequences of ordinary actions in the window that must not lose or misplace work."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QMenu

from prosody_studio.annotation.event_labels import MAJOR, UNKNOWN
from prosody_studio.corpus.conflicts import conflicts
from prosody_studio.corpus.edits import Held, TierKey
from prosody_studio.gui.dialogs import importing
from tests.support import cli, judge, judged_labels, open_first, realigned, rewrite


def events(user):
    return user.state.annotated.events[0]


def label(user, index, key):
    user.click(user.point("events", events(user).units.entries[index].middle))
    user.type(key)


def test_undo_restores_the_lane_and_the_selection_even_after_a_restart(open_window, user, corpus):
    label(user, 2, "n")
    user.state.viewport.select(0, 2, "melody")
    user.window.close()
    again = open_window(corpus)
    assert again.window.menus.edit.undo.text() == "Undo: Label minor break"
    again.press("Ctrl+Z")
    again.type("m")
    assert not again.melody.annotated.any()
    assert events(again).verdicts.tolist()[1:4] == [UNKNOWN, MAJOR, UNKNOWN]
    again.press("Ctrl+Z")
    again.window.close()
    third = open_window(corpus)
    third.press("Ctrl+Y")
    assert events(third).verdicts[2] == MAJOR


def test_the_first_ctrl_j_on_a_finished_file_waits_then_goes(user):
    user.press("Ctrl+Shift+Return")
    user.click(user.point("words", 0.6))
    words = user.labels("words")
    user.press("Ctrl+J")
    user.type("mn")
    assert not user.window.timeline.editor.isVisible()
    user.qtbot.waitUntil(lambda: user.window.review.current is not None, timeout=120_000)
    assert user.session.recording.name != "01"
    first = user.session.corpus.recordings[0]
    assert [
        e.label for e in user.session.document_of(first).tier(TierKey("words")).entries
    ] == words


def test_a_boundary_dragged_past_its_neighbour_stays_put(user):
    phone = user.state.document.tier(TierKey("phones")).entries[4]
    user.drag(user.point("phones", phone.start), user.point("phones", phone.end + 0.03))
    assert not user.state.document.corrections
    assert "cannot reach or pass" in user.said[-1]


def test_a_verdict_stays_with_its_syllable_through_edits_and_a_realignment(user, corpus):
    label(user, 2, "m")
    user.drag(
        user.point("syllables", end := events(user).units.entries[2].end),
        user.point("syllables", end + 0.03),
    )
    user.settle()
    assert user.state.document.grid().find("events").at(end + 0.01).label == "FM"
    user.press("Ctrl+Z")
    rewrite(corpus / "01.TextGrid", lambda own: realigned(own, 0.2))
    user.qtbot.waitUntil(lambda: events(user).units.entries[2].end > end + 0.1, timeout=60_000)
    assert np.flatnonzero(events(user).verdicts == MAJOR).tolist() == [2]
    assert not user.window.banner.conflicts.isVisible()


def test_the_window_follows_files_renumbered_under_it(user, corpus):
    label(user, 2, "m")
    for old, new in (("01", "x"), ("04", "01"), ("x", "04")):
        for path in corpus.glob(f"{old}.*"):
            path.rename(path.with_stem(new))
    user.type("p")
    assert "files have just changed" in user.said[-1]
    user.settle()
    assert (user.session.recording.name, events(user).verdicts[2]) == ("04", MAJOR)
    assert judged_labels(corpus, name="01") == {}


def test_corrections_with_no_recording_are_shown_and_attached(open_window, corpus):
    judge(corpus, {2: "FM"})
    (corpus / "01.flac").unlink()
    (corpus / "01.TextGrid").rename(corpus / "00.TextGrid")
    rewrite(corpus / "00.TextGrid", lambda own: realigned(own, 0.1))
    user = open_window(corpus)
    assert "recordings that are not found: 01" in user.window.banner.text()
    user.answer()
    user.window.banner.orphans.buttons["Attach…"].click()
    user.settle()
    assert (events(user).verdicts[2], user.window.banner.isVisible()) == (MAJOR, False)


def test_importing_is_one_undo_step(user, corpus, tmp_path, monkeypatch):
    for name in ("01", "04"):
        judge(corpus, {2: "FM"}, "ben", name)
    cli("export", corpus, "--out", tmp_path / "back")
    monkeypatch.setattr(importing, "choose_folder", lambda *_: tmp_path / "back")
    user.answer(button="Import")
    user.choose("Import")
    user.settle()
    assert (events(user).verdicts[2], judged_labels(corpus, name="04")) == (MAJOR, {2: "FM"})
    user.press("Ctrl+Z")
    assert (events(user).verdicts[2], judged_labels(corpus, name="04")) == (UNKNOWN, {})


def test_the_export_dialog_says_what_is_partial_and_a_draft_is_accepted_whole(open_window, corpus):
    aligned = (corpus / "01.TextGrid").rename(corpus.parent / "01.TextGrid")
    user, said = open_window(corpus), []
    user.click(user.target(2))
    user.type("t")
    user.answer(lambda dialog: said.extend(own.text() for own in dialog.findChildren(QLabel)))
    user.press("Ctrl+S")
    user.settle()
    assert f"1 of {len(user.melody.targets)} targets" in " ".join(said)
    assert "written only once you accept them" in " ".join(said)
    user.press("Ctrl+Shift+Return")
    user.settle()
    names = [own.name for own in user.state.document.grid().tiers]
    assert names == ["words", "syllables", "phones", "events", "intsint", "momel", "prominence"]
    user.window.close()
    aligned.rename(corpus / "01.TextGrid")
    rewrite(corpus / "01.TextGrid", lambda own: None if own.name == "syllables" else own)
    document = open_first(corpus)[2]
    assert [own.name for own in document.grid().tiers][:3] == ["words", "phones", "events"]
    held = [c.change.tier.name for c in conflicts(document) if isinstance(c, Held)]
    assert sorted(held) == ["phones", "syllables", "words"]


def test_a_lane_hidden_by_right_click_can_be_brought_back(user):
    canvas = user.window.timeline.stack.viewport()
    for title in ("phones", "words"):
        QTest.mouseClick(canvas, Qt.MouseButton.RightButton, pos=user.point(title, 1))
        menu = QApplication.activePopupWidget()
        menu.actions()[0].trigger()
        menu.close()
        user.qtbot.wait(20)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    lanes = next(
        m for m in user.window.menus.view.findChildren(QMenu) if m.title().startswith("Lanes")
    )
    lanes.aboutToShow.emit()
    next(action for action in lanes.actions() if action.text() == "phones").trigger()
    assert {"phones", "words"} & {lane.title for lane in user.window.timeline.stack.lanes} == {
        "phones"
    }
