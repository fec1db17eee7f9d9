"""Making or changing a scheme."""

from dataclasses import replace
from typing import get_args

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from prosody_studio.annotation.schemes import Label, LabelRow, Place, Scheme, Unit, keyed
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.scheme_file import checked
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.plain_text import literal, plain_label

_PLACES = ("Intervals", "Points in the middle", "Points at the end")
_SPARE_LINES = 12
_NEW = LabelRow("", "", "syllables", ())


class RowForm(QWidget):
    def __init__(self, row: LabelRow) -> None:
        super().__init__()
        self._row, self.tier, self.unit, self.place = (
            row,
            QLineEdit(row.tier),
            QComboBox(),
            QComboBox(),
        )
        self.unit.addItems(get_args(Unit))
        self.unit.setCurrentText(row.unit)
        self.place.addItems(_PLACES)
        self.place.setCurrentIndex(get_args(Place).index(row.place))
        self.phrasing = QCheckBox("These are breaks, from the weakest to the strongest")
        self.phrasing.setChecked(row.phrasing)
        self.table = QTableWidget(len(row.labels) + _SPARE_LINES, 3)
        self.table.setMinimumSize(480, 220)
        self.table.setHorizontalHeaderLabels(["Label", "Key", "Meaning"])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        for line, label in enumerate(row.labels):
            for column, text in enumerate(label[:3]):
                self.table.setItem(line, column, QTableWidgetItem(text))
        form = QFormLayout(self)
        for name, widget in (
            ("Tier", self.tier),
            ("A label on each of the", self.unit),
            ("Written as", self.place),
        ):
            form.addRow(name, widget)
        form.addRow(self.phrasing)
        form.addRow(self.table)

    def row(self) -> LabelRow:
        cells = [
            [self.table.item(line, k) for k in range(3)] for line in range(self.table.rowCount())
        ]
        lines = [[cell.text().strip() if cell else "" for cell in line] for line in cells]
        lines, drafts = (
            [line for line in lines if line[0]],
            {x.text: x.draft for x in self._row.labels},
        )
        keys = [
            x.key for x in keyed([line[0] for line in lines], {line[1].lower() for line in lines})
        ]
        labels = (
            Label(text, key.lower() or free, meaning, drafts.get(text, ""))
            for (text, key, meaning), free in zip(lines, keys, strict=True)
        )
        tier, place = self.tier.text().strip(), get_args(Place)[self.place.currentIndex()]
        is_named = place != "whole" and self._row.name != self._row.tier
        return LabelRow(
            self._row.name if is_named else tier,
            tier,
            get_args(Unit)[self.unit.currentIndex()],
            tuple(labels),
            place,
            self.phrasing.isChecked(),
            self._row.siblings,
        )


def edit_scheme(parent: QWidget, scheme: Scheme | None) -> Scheme | None:
    """It is shown again, with what is wrong, until it is valid or given up."""
    scheme, trouble = scheme or Scheme("", (_NEW,)), "Keys that are left out are chosen for you."
    while True:
        name, tabs, more = (
            QLineEdit(scheme.name),
            QTabWidget(),
            QPushButton("Add a row", autoDefault=False),
        )
        forms: list[RowForm] = []

        def add(
            row: LabelRow = _NEW, forms: list[RowForm] = forms, tabs: QTabWidget = tabs
        ) -> None:
            forms.append(RowForm(row))
            tabs.setCurrentIndex(tabs.addTab(forms[-1], literal(row.name) or f"Row {len(forms)}"))

        for row in scheme.rows or (_NEW,):
            add(row)
        tabs.setCurrentIndex(0)
        tabs.setCornerWidget(more)
        more.clicked.connect(lambda _=False, add=add: add())
        if not fill_in(
            parent, "Scheme", [("Name", name), ("", tabs), ("", plain_label(trouble))], "Save"
        ):
            return None
        rows = [row for form in forms if (row := form.row()).labels or row.tier]
        if not rows:
            return None
        shared = [row.tier for row in rows]
        rows = [
            replace(row, name=f"{row.tier} {row.unit}") if shared.count(row.name) > 1 else row
            for row in rows
        ]
        scheme = Scheme(name.text().strip(), tuple(rows))
        try:
            return checked(scheme.name, rows)
        except ProsodyError as error:
            trouble = f"Not saved yet: {error}."
