"""The SFC mixer: melody or rhythm, and muting or soloing each function."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from prosody_studio.analyses.result import Absence
from prosody_studio.gui.plain_text import literal, plain_label
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.sfc.derivation import FUNCTION_NAMES


class FunctionsPanel(QWidget):
    hear_wanted = Signal()
    views_wanted = Signal()
    training_wanted = Signal()

    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self._state = state
        self.boxes: dict[str, QCheckBox] = {}
        self.solos: dict[str, QToolButton] = {}
        self.source = plain_label(muted=True)
        self.aspect = QComboBox()
        self.aspect.addItems(["Melody", "Rhythm"])
        self.gradience = QCheckBox("Scale contours to fit")
        self.gradience.setToolTip(
            "Gradience: give each contour its own weight. Scores never use it."
        )
        self._list = QScrollArea(widgetResizable=True)
        self._list.setFrameShape(QScrollArea.Shape.NoFrame)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QVBoxLayout(self)
        for widget in (self.source, self.aspect, self.gradience, self._list):
            layout.addWidget(widget)
        for text, signal in (
            ("Hear the model", self.hear_wanted),
            ("Expansion grids and more…", self.views_wanted),
            ("Train on this corpus…", self.training_wanted),
        ):
            layout.addWidget(button := QPushButton(text))
            button.clicked.connect(signal)
        for control in self.findChildren(QWidget):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.aspect.activated.connect(self._show_aspect)
        self.gradience.clicked.connect(lambda on: state.set_mix(state.mix._replace(gradience=on)))
        state.changed.connect(self._fill)

    def _show_aspect(self, index: int) -> None:
        self._state.set_display(rhythm=bool(index))

    def _fill(self) -> None:
        state = self._state
        found, outcome = state.annotated.decompositions, state.annotated.outcomes.get("sfc")
        if found:
            self.source.setText(
                found[0].model.source + ". Another speaker's model." * found[0].foreign
            )
        else:
            self.source.setText(
                f"No decomposition: {outcome.reason}." if isinstance(outcome, Absence) else ""
            )
        functions = list(
            dict.fromkeys(name for decomposition in found for name in decomposition.functions)
        )
        if functions != list(self.boxes):
            self._rebuild(functions)
        self.aspect.setCurrentIndex(state.display.rhythm)
        for name, box in self.boxes.items():
            box.setChecked(name not in state.mix.muted)
            self.solos[name].setChecked(self._is_solo(name))

    def _rebuild(self, functions: list[str]) -> None:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        self.boxes, self.solos = {}, {}
        for row, name in enumerate(functions):
            box = self.boxes[name] = QCheckBox(literal(f"{name}  {FUNCTION_NAMES.get(name, '')}"))
            solo = self.solos[name] = QToolButton(autoRaise=True)
            solo.setText("solo")
            solo.setCheckable(True)
            box.setMinimumWidth(60)
            box.clicked.connect(partial(self._toggle, name))
            solo.clicked.connect(partial(self._solo, name))
            for column, control in enumerate((box, solo)):
                control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                grid.addWidget(control, row, column)
        grid.setRowStretch(len(functions), 1)
        grid.setColumnStretch(0, 1)
        self._list.setWidget(page)

    def _is_solo(self, name: str) -> bool:
        return len(self.boxes) > 1 and self.boxes.keys() - self._state.mix.muted == {name}

    def _toggle(self, name: str, _: bool = False) -> None:
        self._mute(self._state.mix.muted ^ {name})

    def _solo(self, name: str, _: bool = False) -> None:
        known = {
            f
            for d in self._state.annotated.decompositions
            for f in (*d.model.generators, *d.functions)
        }
        self._mute(frozenset() if self._is_solo(name) else frozenset(known - {name}))

    def _mute(self, muted: frozenset[str]) -> None:
        self._state.set_mix(self._state.mix._replace(muted=muted))
