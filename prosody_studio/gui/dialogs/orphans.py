"""Giving corrections that have lost their recording to another."""

from PySide6.QtWidgets import QComboBox, QWidget

from prosody_studio.corpus.reports import describe_orphan
from prosody_studio.gui.dialogs.common import fill_in, tell
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.session import Session


def attach_orphans(parent: QWidget, session: Session) -> None:
    orphans, recordings = session.corpus.orphans(), session.corpus.recordings
    if not orphans:
        tell(parent, "All of your corrections have their recording.")
        return
    lost, to = QComboBox(), QComboBox()
    lost.addItems([describe_orphan(record) for record in orphans])
    to.addItems([recording.name for recording in recordings])
    to.addItem("None: stop telling me")
    if session.recording in recordings:
        to.setCurrentIndex(recordings.index(session.recording))
    note = plain_label(
        "Their recording was removed, or was changed beyond recognition. If it comes back, they "
        "follow it by themselves. Labels that do not fit the one you choose show as conflicts. "
        "Undo does not take an attachment back.",
        True,
    )
    rows = [("Corrections made for", lost), ("Belong to", to), ("", note)]
    if fill_in(parent, "Corrections with no recording", rows, "Attach"):
        session.attach(orphans[lost.currentIndex()], [*recordings, None][to.currentIndex()])
