"""Exporting one recording or all of them."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QPushButton, QWidget

from prosody_studio.export.batch import write_here
from prosody_studio.export.formats import NEEDS, Format
from prosody_studio.export.writing import Output, Report, check_destination
from prosody_studio.formats.files import is_writable
from prosody_studio.gui.dialogs.common import choose_folder, fill_in, tell
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.session import Session

_FORMATS: dict[Format, str] = {
    "textgrid": "TextGrid",
    "csv": "CSV tables, for R or a spreadsheet",
    "pitchtier": "PitchTiers: targets and repaired F0",
    "eaf": "ELAN (EAF)",
    "sfc": "SFC resynthesis: WAV, PitchTier, DurationTier",
    "perception": "Perception test: four WAVs",
}


def export(parent: QWidget, session: Session, long_task: LongTask) -> None:
    assert session.recording is not None and session.path is not None
    corpus_folder = session.path if session.path.is_dir() else session.path.parent
    everything = session.corpus.recordings
    what, form, automatic = QComboBox(), QComboBox(), QCheckBox("With the machine's -auto tiers")
    what.addItems(
        [f"This recording ({session.recording.name})", f"All {len(everything)} recordings"]
    )
    form.addItems(list(_FORMATS.values()))
    beside = corpus_folder.parent if is_writable(corpus_folder.parent) else Path.home()
    usual = beside / f"{corpus_folder.name}-corrected"
    folder = QLineEdit(session.place.get("export", str(usual)))
    note = plain_label("Your corrections are saved already; this writes files for Praat.", True)
    rows = [("Export", what), ("As", form), ("", automatic), ("To folder", _browsable(folder))]
    if not fill_in(parent, "Export", [*rows, ("", note)], "Export"):
        return
    out = corpus_folder / Path(folder.text()).expanduser()
    check_destination(out, everything)
    session.place["export"] = str(out)
    chosen = list(_FORMATS)[form.currentIndex()]
    outputs = [
        Output(
            session.job(recording, NEEDS.get(chosen)),
            out,
            automatic.isChecked() or chosen in NEEDS,
            chosen,
        )
        for recording in (everything if what.currentIndex() else [session.recording])
    ]

    def finish(reports: list[Report]) -> None:
        written = sum(bool(report.written or report.rows) for report in reports)
        summary = f"Exported {written} of {len(outputs)} to {out}"
        if trouble := [line for report in reports for line in (*report.errors, *report.remarks)]:
            tell(parent, f"{summary}\n\n{trouble[0]}", "\n".join(trouble))
        elif written < len(outputs):
            reasons = (reason for report in reports for reason in report.skipped.values())
            summary += f"; for the rest, {next(reasons, 'there is nothing to write yet')}"
        session.state.said.emit(summary)

    long_task.run(write_here, (outputs,), finish)


def _browsable(folder: QLineEdit) -> QWidget:
    row, browse = QWidget(), QPushButton("Choose…", autoDefault=False)
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(folder)
    layout.addWidget(browse)

    def choose() -> None:
        if chosen := choose_folder(row, "Export to", Path(folder.text()).parent):
            folder.setText(str(chosen))

    browse.clicked.connect(choose)
    return row
