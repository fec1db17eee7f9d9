"""A chart of IPA symbols. A click types one wherever the keys are."""

import unicodedata

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QSizePolicy, QToolButton, QWidget

from prosody_studio.gui.painting import font
from prosody_studio.gui.plain_text import plain_label

_GROUPS = {
    "Vowels": "ɨ ʉ ɯ ɪ ʏ ʊ ø ɘ ɵ ɤ ə ɛ œ ɜ ɞ ʌ ɔ æ ɐ ɶ ɑ ɒ ɚ ɝ",
    "Plosives and nasals": "ʈ ɖ ɟ ɡ ɢ ʔ ʡ ɱ ɳ ɲ ŋ ɴ",
    "Fricatives": "ɸ β θ ð ʃ ʒ ɕ ʑ ʂ ʐ ç ʝ ɣ χ ʁ ħ ʕ ʜ ʢ ɦ ɬ ɮ ɧ ʍ",
    "Liquids and glides": "ʙ ʀ ⱱ ɾ ɽ ɺ ʋ ɹ ɻ ɰ ɥ ɫ ɭ ʎ ʟ",
    "Clicks and implosives": "ʘ ǀ ǃ ǂ ǁ ɓ ɗ ʄ ɠ ʛ ʼ",
    "Stress, length and tone": "ˈ ˌ ː ˑ ‿ ‖ ˥ ˦ ˧ ˨ ˩ ꜛ ꜜ ↗ ↘ ◌̋ ◌́ ◌̄ ◌̀ ◌̏ ◌̌ ◌̂ ◌̆",
    "Diacritics": "ʰ ʷ ʲ ˠ ˤ ⁿ ˡ ˞ ◌̃ ◌̥ ◌̬ ◌̤ ◌̰ ◌̩ ◌̯ ◌̪ ◌̺ ◌̻ ◌̝ ◌̞ ◌̟ ◌̠ ◌̘ ◌̙ ◌̹ ◌̜ ◌̈ ◌̚ ◌͡",
}
_CARRIER = "◌"
_COLUMNS = 8


class IpaPanel(QScrollArea):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: dict[str, QToolButton] = {}

    def showEvent(self, _: QShowEvent) -> None:
        """Looking for the fonts of so many symbols takes time, so it waits until they are wanted."""
        if self.buttons:
            return
        page = QWidget()
        grid = QGridLayout(page)
        grid.setSpacing(0)
        for title, symbols in _GROUPS.items():
            grid.addWidget(plain_label(title, muted=True), top := grid.rowCount(), 0, 1, _COLUMNS)
            for place, shown in enumerate(symbols.split()):
                grid.addWidget(self._key(shown), top + 1 + place // _COLUMNS, place % _COLUMNS)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(page)

    def _key(self, shown: str) -> QToolButton:
        symbol = shown.removeprefix(_CARRIER)
        key = self.buttons[symbol] = QToolButton(autoRaise=True)
        key.setText(shown)
        key.setFont(font(16))
        key.setFixedHeight(26)
        key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        key.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        key.setToolTip(
            unicodedata.name(symbol).lower().removeprefix("latin ").removeprefix("small letter ")
        )
        key.clicked.connect(lambda: self.chosen.emit(symbol))
        return key
