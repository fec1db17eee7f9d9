"""Saving a figure: its size, type and lanes, beside a preview."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QWidget,
)

from prosody_studio.corpus.storage.preferences import prefer, preferences
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.dialogs.saving import save_as
from prosody_studio.gui.figures.saving import FILTER, Figure, Page, save_figure
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.session import Session

_PREVIEW = QSize(640, 440)


class FigureForm(QWidget):
    def __init__(self, make: Callable[[set[str]], Figure], lanes: Mapping[str, str]) -> None:
        """`make` is given the lanes to leave out."""
        super().__init__()
        self._make, page = make, Page(*preferences().get("page", ()))
        self.wide = QDoubleSpinBox(
            minimum=6, maximum=100, decimals=1, suffix=" cm", value=page.width_cm
        )
        self.tall = QDoubleSpinBox(
            maximum=100,
            decimals=1,
            suffix=" cm",
            value=page.height_cm,
        )
        self.points = QDoubleSpinBox(
            minimum=4, maximum=24, decimals=1, singleStep=0.5, suffix=" pt", value=page.font_points
        )
        self.tall.setSpecialValueText("automatic")
        self.grey = QCheckBox("Greyscale")
        self.grey.setChecked(page.grey)
        self.lanes = {name: QCheckBox(literal(title)[:30]) for name, title in lanes.items()}
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW)
        form, layout, ticks = QFormLayout(), QHBoxLayout(self), QGridLayout()
        for title, widget in (
            ("Width", self.wide),
            ("Height", self.tall),
            ("Labels", self.points),
            ("", self.grey),
        ):
            form.addRow(title, widget)
        form.addRow(ticks)
        layout.addLayout(form)
        layout.addWidget(self.preview)
        for place, box in enumerate(self.lanes.values()):
            box.setChecked(True)
            ticks.addWidget(box, *divmod(place, 2))
        self._soon = QTimer(self, singleShot=True, interval=120)
        self._soon.timeout.connect(self._show)
        changes = [spin.valueChanged for spin in (self.wide, self.tall, self.points)]
        for change in (*changes, *(box.toggled for box in (self.grey, *self.lanes.values()))):
            change.connect(lambda _: self._soon.start())
        self._show()

    def page(self) -> Page:
        tall = self.tall.value()
        return Page(
            self.wide.value(), tall and max(tall, 3), self.points.value(), self.grey.isChecked()
        )

    def figure(self) -> Figure:
        return self._make({name for name, box in self.lanes.items() if not box.isChecked()})

    def _show(self) -> None:
        figure, ratio = self.figure(), self.devicePixelRatio()
        size = figure.size(self.page())
        scale = min(_PREVIEW.width() / size.width(), _PREVIEW.height() / size.height())
        image = figure.image(self.page(), scale * ratio)
        image.setDevicePixelRatio(ratio)
        self.preview.setPixmap(QPixmap.fromImage(image))


def offer_figure(
    parent: QWidget,
    session: Session,
    name: str,
    make: Callable[[set[str]], Figure],
    lanes: Mapping[str, str] | None = None,
) -> None:
    form = FigureForm(make, lanes or {})
    if not fill_in(parent, "Save figure", [("", form)], "Save…"):
        return
    prefer(page=(page := form.page()))
    save_as(
        parent,
        session,
        "Save figure",
        f"{name}.pdf",
        FILTER,
        partial(save_figure, form.figure(), page),
    )
