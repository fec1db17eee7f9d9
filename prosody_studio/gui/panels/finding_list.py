"""A list of places in the corpus, each a click away."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QListView

from prosody_studio.pipeline.findings import Finding

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Model(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.findings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        finding = self.findings[index.row()]
        return f"{finding.text}\n    {finding.recording.name}, {finding.start:.1f} s"


class FindingList(QListView):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True)
        self._model = _Model()
        self.setModel(self._model)
        self.setAlternatingRowColors(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clicked.connect(lambda index: self.chosen.emit(self.findings[index.row()]))

    @property
    def findings(self) -> list[Finding]:
        return self._model.findings

    def show_findings(self, findings: list[Finding], current: Finding | None = None) -> None:
        if findings != self.findings:
            scrolled = self.verticalScrollBar().value()
            self._model.beginResetModel()
            self._model.findings = findings
            self._model.endResetModel()
            self.verticalScrollBar().setValue(scrolled)
        if current is not None:
            self.point_at(
                next((row for row, f in enumerate(findings) if f.place == current.place), -1)
            )

    def point_at(self, row: int) -> None:
        self.setCurrentIndex(self._model.index(row))
