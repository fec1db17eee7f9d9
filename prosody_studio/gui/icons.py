"""Line icons, drawn in the theme's ink at any density."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_LENS = "M10 4a6 6 0 1 0 0 12a6 6 0 1 0 0-12M14.5 14.5L20 20"
_PATHS = {
    "open": "M3 6h6l2 2h10v11H3z",
    "export": "M12 4v11M8 11l4 4l4-4M4 15v5h16v-5",
    "undo": "M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3",
    "redo": "M15 5l5 5l-5 5M20 10H10a5 5 0 0 0 0 10h3",
    "accept": "M4 13l5 5L20 6",
    "review": "M4 6h12M4 12h7M4 18h7M14 15h7M18 12l3 3l-3 3",
    "explore": "M3 18C9 18 9 5 21 5M3 8C10 5 13 19 21 18",
    "all": "M3 5v14M21 5v14M6 12h12M9 9l-3 3l3 3M15 9l3 3l-3 3",
    "in": f"{_LENS}M7 10h6M10 7v6",
    "out": f"{_LENS}M7 10h6",
    "selection": "M8 5H4v14h4M16 5h4v14h-4M9 12h6",
    "play": "M7 4l13 8l-13 8z",
    "stop": "M6 6h12v12H6z",
    "resynthesis": "M2 13C5 1 7 21 11 10M14 6l8 6l-8 6z",
    "loop": "M4 12V8h15M16 5l3 3l-3 3M20 12v4H5M8 13l-3 3l3 3",
    "commands": "M3 5h18v14H3zM7 9l3 3l-3 3M12 15h5",
}


@lru_cache
def icon(name: str, colour: str) -> QIcon:
    drawing = (
        f'<svg viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="none" stroke="{colour}" '
        'stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    made = QIcon()
    for size in (18, 36, 54):
        picture = QPixmap(size, size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            QSvgRenderer(drawing.encode()).render(painter)
        made.addPixmap(picture)
    return made
