"""A list of places in the corpus, each a click away."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QListView

from prosody_studio.explore.excerpt import Excerpt

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Model(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.excerpts: list[Excerpt] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.excerpts)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        excerpt = self.excerpts[index.row()]
        return f"{excerpt.text}\n    {excerpt.recording.name}, {excerpt.start:.1f} s"


class ExcerptList(QListView):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True)
        self._model = _Model()
        self.setModel(self._model)
        self.setAlternatingRowColors(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clicked.connect(lambda index: self.chosen.emit(self.excerpts[index.row()]))

    @property
    def excerpts(self) -> list[Excerpt]:
        return self._model.excerpts

    def show_excerpts(self, excerpts: list[Excerpt], current: Excerpt | None = None) -> None:
        if excerpts != self.excerpts:
            scrolled = self.verticalScrollBar().value()
            self._model.beginResetModel()
            self._model.excerpts = excerpts
            self._model.endResetModel()
            self.verticalScrollBar().setValue(scrolled)
        if current is not None:
            self.point_at(
                next((row for row, f in enumerate(excerpts) if f.place == current.place), -1)
            )

    def point_at(self, row: int) -> None:
        self.setCurrentIndex(self._model.index(row))
