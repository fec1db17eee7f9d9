"""Print-quality figures, drawn by the same code as the window: PDF and SVG as vectors, or PNG."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.files import replacing
from prosody_studio.gui.figures.sfc_plates import Plate
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.gui.theme import LIGHT, Theme
from prosody_studio.gui.timeline.arrangement import share_height, shown_lanes
from prosody_studio.gui.timeline.lane_stack import paint_row
from prosody_studio.gui.timeline.lanes.lane import GUTTER
from prosody_studio.gui.timeline.lanes.ruler_lane import RulerLane

SUFFIXES = (".pdf", ".svg", ".png")
FILTER = "Figures (*.pdf *.svg *.png)"
WIDTH_MM = 180.0
_PIXELS_A_MM = 5
"""So that a 13-pixel label prints at about 7.5 points."""
_PNG_SCALE = 3


def save_timeline(source: TimelineState, path: Path, width_mm: float = WIDTH_MM) -> None:
    """The stretch and the lanes that are in view, on white."""
    state = TimelineState()
    state.annotated, state.sound, state.display, state.mix = (
        source.annotated,
        source.sound,
        source.display,
        source.mix,
    )
    state.for_print = True
    state.viewport.domain = source.viewport.domain
    state.viewport.show(source.viewport.start, source.viewport.end)
    lanes = [*shown_lanes(state), RulerLane(state)]
    share_height(lanes, 1.35 * sum(lane.least_height for lane in lanes))

    def paint(painter: QPainter, width: float, _: float, __: Theme) -> None:
        for lane in lanes:
            lane.width = width - GUTTER
            paint_row(lane, painter)
            painter.translate(0, lane.height)

    save_plate(paint, path, width_mm, sum(lane.height for lane in lanes) / _PIXELS_A_MM)


def save_plate(
    plate: Plate, path: Path, width_mm: float = WIDTH_MM, height_mm: float = 110
) -> None:
    width, height, suffix = (
        round(width_mm * _PIXELS_A_MM),
        round(height_mm * _PIXELS_A_MM),
        path.suffix.lower(),
    )
    dots_an_inch = round(25.4 * _PIXELS_A_MM)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    device: QImage | QPdfWriter | QSvgGenerator
    if suffix == ".png":
        device = QImage(width * _PNG_SCALE, height * _PNG_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_PNG_SCALE)
        device.setDotsPerMeterX(1000 * _PIXELS_A_MM * _PNG_SCALE)
        device.setDotsPerMeterY(1000 * _PIXELS_A_MM * _PNG_SCALE)
    elif suffix == ".pdf":
        device = QPdfWriter(buffer)
        device.setResolution(dots_an_inch)
        device.setPageSize(
            QPageSize(
                QSizeF(width_mm, height_mm),
                QPageSize.Unit.Millimeter,
                "",
                QPageSize.SizeMatchPolicy.ExactMatch,
            )
        )
        device.setPageMargins(QMarginsF())
    elif suffix == ".svg":
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The older profile cannot clip.
        device.setOutputDevice(buffer)
        device.setResolution(dots_an_inch)
        device.setSize(QSize(width, height))
        device.setViewBox(QRectF(0, 0, width, height))
    else:
        raise ProsodyError(f"{path}: a figure's name must end in {', '.join(SUFFIXES)}")
    with QPainter(device) as painter:
        painter.fillRect(QRectF(0, 0, width + 2, height + 2), QColor(LIGHT.paper))
        plate(painter, width, height, LIGHT)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as scratch:
        scratch.write_bytes(buffer.data().data())
