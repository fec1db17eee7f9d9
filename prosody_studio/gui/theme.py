"""Light and dark colours. Accents are from the Okabe-Ito set, which colour-blind eyes tell apart."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    stripe: str
    line: str
    ink: str
    muted: str
    sound: str
    annotated: str
    predicted: str
    model: str
    text_model: str
    alarm: str
    selection: str
    series: tuple[str, ...]
    """For groups that have no colour of their own."""


LIGHT = Theme(
    window="#f1f3f6", paper="#ffffff", stripe="#f5f6f8", line="#d5dae1", ink="#1d242e",
    muted="#667080", sound="#4d5a6c", annotated="#0068a8", predicted="#c85400", model="#008562",
    text_model="#b0508a", alarm="#c21f39", selection="#2f81f7",
    series=("#0072b2", "#d55e00", "#009e73", "#b0508a", "#c98a00", "#3a9fd8", "#1d242e", "#7a5195"),
)  # fmt: skip
DARK = Theme(
    window="#20252d", paper="#15191f", stripe="#1b2028", line="#38414e", ink="#e3e8ef",
    muted="#96a1b1", sound="#97a6bb", annotated="#56b4e9", predicted="#f0a030", model="#2fc79c",
    text_model="#e08fbd", alarm="#ff6b7d", selection="#4c9aff",
    series=("#56b4e9", "#f0803c", "#2fc79c", "#e08fbd", "#f0e442", "#7c8cff", "#e3e8ef", "#b08968"),
)  # fmt: skip
GREY = Theme(
    window="#f2f2f2", paper="#ffffff", stripe="#f5f5f5", line="#d0d0d0", ink="#000000",
    muted="#555555", sound="#707070", annotated="#000000", predicted="#333333", model="#000000",
    text_model="#666666", alarm="#000000", selection="#808080", series=("#000000", "#777777"),
)  # fmt: skip


@lru_cache(maxsize=512)
def tint(colour: str, opacity: float) -> QColor:
    """Shared: copy it before changing it."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def apply_theme(theme: Theme) -> None:
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.window), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), theme.muted),
        ((role.Highlight, role.Accent), LIGHT.annotated),
        ((role.Link,), theme.annotated),
        ((role.HighlightedText,), "#ffffff"),
        ((role.Mid,), theme.line),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.muted, 0.6))
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setPalette(palette)
    application.setStyleSheet(f"""
        QToolBar {{ border: 0; border-bottom: 1px solid {theme.line}; padding: 3px; spacing: 2px; }}
        QToolBar QToolButton {{ padding: 3px 5px; }}
        QTreeView, QListView, QTextBrowser {{ border: 0; }}
        QTreeView::item, QListView::item {{ padding: 2px 0; }}
        QSplitter::handle {{ background: {theme.line}; }}
        QStatusBar {{ border-top: 1px solid {theme.line}; }}
        QStatusBar::item {{ border: 0; }}
        QTabWidget::pane {{ border: 0; border-top: 1px solid {theme.line}; }}
        QTabBar::tab {{ padding: 6px 7px; border: 0; color: {theme.muted}; }}
        QTabBar::tab:selected {{ color: {theme.ink}; border-bottom: 2px solid {theme.annotated}; }}
        QCheckBox::indicator:unchecked {{ border: 1px solid {theme.muted}; background: {theme.paper}; }}
        #muted {{ color: {theme.muted}; }}
        #banner {{ background: {tint(theme.alarm, 0.14).name(QColor.NameFormat.HexArgb)}; }}
    """)
