"""What the window shows with nothing open."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QPushButton, QVBoxLayout, QWidget

from prosody_studio.gui.painting import font
from prosody_studio.gui.plain_text import plain_label


class Welcome(QWidget):
    folder_wanted = Signal()
    demo_wanted = Signal()
    recent_wanted = Signal(Path)

    def __init__(self, recent: list[str]) -> None:
        super().__init__()
        column = QWidget()
        column.setFixedWidth(520)
        inner = QVBoxLayout(column)
        inner.setSpacing(14)
        title = plain_label("Prosody Studio")
        title.setFont(font(30, bold=True))
        inner.addWidget(title)
        inner.addWidget(
            plain_label(
                "Open a folder of recordings and TextGrids, or drop one here. The machine proposes "
                "targets, tones, breaks and prominences; you listen and correct."
            )
        )
        buttons = QHBoxLayout()
        for text, signal in (
            ("Open a folder…", self.folder_wanted),
            ("Try the demo", self.demo_wanted),
        ):
            button = QPushButton(text)
            button.setMinimumHeight(36)
            button.clicked.connect(signal)
            buttons.addWidget(button)
        inner.addLayout(buttons)
        note = (
            "Your files are only read. Each correction is saved as you make it. F1 lists the keys."
        )
        inner.addWidget(plain_label(note, muted=True))
        if recent:
            folders = QListWidget()
            folders.addItems(recent)
            folders.setMaximumHeight(150)
            for chosen in (folders.itemClicked, folders.itemActivated):
                chosen.connect(lambda item: self.recent_wanted.emit(Path(item.text())))
            inner.addWidget(plain_label("Recent", muted=True))
            inner.addWidget(folders)
        QVBoxLayout(self).addWidget(column, 0, Qt.AlignmentFlag.AlignCenter)
