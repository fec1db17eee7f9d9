"""Print-quality figures, drawn by the same code as the window: PDF and SVG as vectors, or PNG."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import replacing
from prosody_studio.gui.figures.axes import Plate
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import GREY, LIGHT, Theme
from prosody_studio.gui.timeline.arrangement import fill_height, share_height, shown_lanes
from prosody_studio.gui.timeline.lane_stack import paint_row
from prosody_studio.gui.timeline.lanes.lane import GUTTER
from prosody_studio.gui.timeline.lanes.ruler_lane import RulerLane

SUFFIXES = (".pdf", ".svg", ".png")
FILTER = "Figures (*.pdf *.svg *.png)"
_PNG_DOTS_A_MM = 15
_MOST_PNG_DOTS = 150e6


class Page(NamedTuple):
    width_cm: float = 18.0
    height_cm: float = 0.0
    """0 leaves it to the figure."""
    font_points: float = 7.5
    """Of the labels on tiers; scales are a little smaller."""
    grey: bool = False

    @property
    def dots_an_inch(self) -> int:
        """Such that a 13-pixel label has the size asked for."""
        return round(13 * 72 / self.font_points)


class Figure(NamedTuple):
    plate: Plate
    height: float = 0
    """In pixels, where the page does not say. 0 follows the width."""

    def size(self, page: Page) -> QSizeF:
        scale = page.dots_an_inch / 2.54
        return QSizeF(
            page.width_cm * scale,
            page.height_cm * scale
            or self.height
            or min(max(0.62 * page.width_cm * scale, 240), 600),
        )

    def paint(self, painter: QPainter, page: Page) -> None:
        size, theme = self.size(page), GREY if page.grey else LIGHT
        painter.fillRect(QRectF(0, 0, size.width() + 2, size.height() + 2), QColor(theme.paper))
        self.plate(painter, size.width(), size.height(), theme)

    def image(self, page: Page, scale: float) -> QImage:
        size = (self.size(page) * scale).toSize()
        if size.width() * size.height() > _MOST_PNG_DOTS:
            raise ProsodyError("the figure is too large for a PNG; make it smaller, or a PDF")
        image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        with QPainter(image) as painter:
            self.paint(painter, page)
        return image


def timeline_figure(source: TimelineState, without: Collection[str] = ()) -> Figure:
    """The stretch and the lanes that are in view, `without` some."""
    state = TimelineState()
    state.annotated, state.sound, state.display, state.mix = (
        source.annotated,
        source.sound,
        replace(source.display, heights={}),
        source.mix,
    )
    state.for_print, state.rival, state.fixed_scale = True, source.rival, source.fixed_scale
    state.viewport.domain = source.viewport.domain
    state.viewport.show(source.viewport.start, source.viewport.end)
    lanes = [*(lane for lane in shown_lanes(state) if lane.id not in without), RulerLane(state)]
    share_height(lanes, 1.35 * sum(lane.needed_height for lane in lanes))

    def paint(painter: QPainter, width: float, height: float, theme: Theme) -> None:
        state.theme = theme
        fill_height(lanes, height)
        for lane in lanes:
            lane.width = max(width - GUTTER, 1)
            paint_row(lane, painter)
            painter.translate(0, lane.height)

    return Figure(paint, sum(lane.height for lane in lanes))


def save_figure(figure: Figure, page: Page, path: Path) -> None:
    size, suffix, buffer = figure.size(page), path.suffix.lower(), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        image = figure.image(page, _PNG_DOTS_A_MM * 25.4 / page.dots_an_inch)
        image.setDotsPerMeterX(1000 * _PNG_DOTS_A_MM)
        image.setDotsPerMeterY(1000 * _PNG_DOTS_A_MM)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        device = _vectors(path, buffer, size, page.dots_an_inch)
        with QPainter(device) as painter:
            figure.paint(painter, page)
    with replacing(path) as scratch:
        scratch.write_bytes(buffer.data().data())


def _vectors(
    path: Path, buffer: QBuffer, size: QSizeF, dots_an_inch: int
) -> QPdfWriter | QSvgGenerator:
    if path.suffix.lower() == ".pdf":
        pdf, exact = QPdfWriter(buffer), QPageSize.SizeMatchPolicy.ExactMatch
        pdf.setResolution(dots_an_inch)
        pdf.setPageSize(
            QPageSize(size * (25.4 / dots_an_inch), QPageSize.Unit.Millimeter, "", exact)
        )
        pdf.setPageMargins(QMarginsF())
        return pdf
    if path.suffix.lower() != ".svg":
        raise ProsodyError(f"{path}: a figure's name must end in {', '.join(SUFFIXES)}")
    svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The older profile cannot clip.
    svg.setOutputDevice(buffer)
    svg.setResolution(dots_an_inch)
    svg.setSize(size.toSize())
    svg.setViewBox(QRectF(QPointF(), size))
    return svg
