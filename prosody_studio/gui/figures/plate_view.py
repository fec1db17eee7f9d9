"""A plate on the screen."""

from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from prosody_studio.gui.figures.axes import Plate
from prosody_studio.gui.state.timeline_state import TimelineState


class PlateView(QWidget):
    """It is drawn once for each size and theme."""

    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self.state = state
        self.plate: Plate | None = None
        self._drawn: tuple[object, QPixmap] = (None, QPixmap())

    def show_plate(self, plate: Plate | None) -> None:
        self.plate = plate
        self.update()

    def picture(self) -> QPixmap:
        theme, ratio = self.state.theme, self.devicePixelRatio()
        if self._drawn[0] != (wanted := (self.plate, self.size(), theme, ratio)):
            picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(theme.paper)
            self._drawn = (wanted, picture)
            with QPainter(picture) as painter:
                if self.plate:
                    self.plate(painter, self.width(), self.height(), theme)
        return self._drawn[1]

    def paintEvent(self, _: QPaintEvent) -> None:
        picture = self.picture()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, picture)
