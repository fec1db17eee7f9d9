"""Draw the program's icon."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from prosody_studio.export.launcher import ICON
from prosody_studio.gui.figures.printing import start_qt

DRAWING = b"""<svg viewBox="0 0 64 64"><rect x="4" y="4" width="56" height="56" rx="13" fill="#0068a8"/>
<path d="M12 41C20 41 18 20 26 20S32 44 40 44S46 28 52 26" fill="none" stroke="#fff" stroke-width="4"
stroke-linecap="round"/><circle cx="26" cy="20" r="5" fill="#f0a030"/>
<circle cx="40" cy="44" r="5" fill="#f0a030"/></svg>"""

start_qt()
image = QImage(256, 256, QImage.Format.Format_ARGB32)
image.fill(Qt.GlobalColor.transparent)
with QPainter(image) as painter:
    QSvgRenderer(DRAWING).render(painter)
image.save(str(ICON))
