"""What if the selected scope had another function, or more or less of its own?"""

from textwrap import shorten

from PySide6.QtWidgets import QSpinBox, QVBoxLayout, QWidget

from prosody_studio.analyses.sfc.decomposition import SEGMENTS, Decomposition, Hypothesis, Level
from prosody_studio.gui.dialogs.common import button, narrow_choice, offer, row_of
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.timeline_state import TimelineState
from prosody_studio.sfc.derivation import DERIVED
from prosody_studio.sfc.scopes import Scope


class HypothesisBox(QWidget):
    def __init__(self, state: TimelineState) -> None:
        super().__init__()
        self._state = state
        self._shown: Hypothesis | None = None
        self._scope = plain_label(muted=True)
        self.function = narrow_choice({})
        self.gain = QSpinBox(maximum=300, singleStep=25, suffix="%")
        self.gain.setKeyboardTracking(False)
        self.gain.setToolTip("How much of the contour is heard")
        self.reset = button("Reset", lambda: state.set_mix(state.mix._replace(hypotheses=())))
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._scope)
        layout.addLayout(row_of(self.function, self.gain, self.reset, growing=[self.function]))
        self.reset.setMaximumWidth(52)
        self.function.activated.connect(self._suppose)
        self.gain.valueChanged.connect(self._suppose)
        self.gain.editingFinished.connect(self.gain.clearFocus)
        state.changed.connect(self._fill)
        state.viewport.selected.connect(self._fill)

    def _selected(self) -> tuple[Decomposition, Level, Scope] | None:
        """On the active level, or else on the first that has one there."""
        view = self._state.viewport
        levels = [
            (own, level)
            for own in self._state.annotated.decompositions
            for level in own.levels
            if not level.name.endswith(SEGMENTS)
        ]
        active = [pair for pair in levels if view.lane == f"level {pair[1].name}"]
        found = (
            (own, level, own.scope_at(level, sum(view.selection) / 2))
            for own, level in active or levels
        )
        return next(((own, level, scope) for own, level, scope in found if scope), None)

    def _fill(self) -> None:
        selected, mix = self._selected(), self._state.mix
        self._shown = None
        self.reset.setEnabled(bool(mix.hypotheses))
        for control in (self.function, self.gain):
            control.setEnabled(selected is not None)
        if selected is None:
            self._scope.setText("Click a scope in one of the SFC lanes.")
            return
        found, level, scope = selected
        supposed = mix.supposed(level.name, scope)
        self._scope.setText(
            f"{scope.function} on “{shorten(found.words(scope.start, scope.end), 40, placeholder='…')}” as:"
        )
        offer(
            self.function,
            {
                name: name
                for name in sorted(
                    {scope.function, *found.model.generators},
                    key=lambda name: (name in DERIVED, name),
                )
            },
        )
        self.function.setCurrentIndex(self.function.findData(supposed.function))
        self.gain.setValue(round(100 * supposed.gain))
        self._shown = supposed

    def _suppose(self) -> None:
        if self._shown is not None:
            wanted = self._shown._replace(
                function=self.function.currentData(), gain=self.gain.value() / 100
            )
            self._state.set_mix(self._state.mix.supposing(wanted))
