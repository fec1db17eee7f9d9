"""The hits' contours, by any label."""

from PySide6.QtWidgets import QCheckBox, QGridLayout, QVBoxLayout, QWidget

from prosody_studio.explore.comparing import PlotChoices
from prosody_studio.explore.hits import TIER
from prosody_studio.gui.dialogs.common import narrow_choice, offer
from prosody_studio.gui.figures.contour_plot import ContourPlot
from prosody_studio.gui.panels.explore.contour_view import ContourView
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.exploration import Exploration
from prosody_studio.gui.state.timeline_state import TimelineState


class ComparePage(QWidget):
    def __init__(self, state: TimelineState, exploration: Exploration) -> None:
        super().__init__()
        self._exploration, self.view = exploration, ContourView(state, exploration)
        self.colour, self.panels, self.landmark = (narrow_choice({}) for _ in range(3))
        self.scale = narrow_choice(
            {"speaker": "st, from the speaker", "shape": "st, shape only", "hz": "Hz"}
        )
        self.tokens = QCheckBox("Tokens")
        self.tokens.setChecked(True)
        self.tokens.toggled.connect(self._fill)
        layout, grid = QVBoxLayout(self), QGridLayout()
        boxes = {
            "Colour by": self.colour,
            "Panels by": self.panels,
            "Time": self.landmark,
            "F0": self.scale,
        }
        for place, (title, box) in enumerate(boxes.items()):
            grid.addWidget(plain_label(title, muted=True, wrap=False), 0, place)
            grid.addWidget(box, 1, place)
            grid.setColumnStretch(place, 1)
            box.activated.connect(self._fill)
        grid.addWidget(self.tokens, 1, len(boxes))
        grid.setVerticalSpacing(0)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addLayout(grid)
        layout.addWidget(self.view, 1)
        exploration.found.connect(self._fill)

    @property
    def comparison(self) -> PlotChoices:
        return PlotChoices(
            *(
                box.currentData() or ""
                for box in (self.colour, self.panels, self.landmark, self.scale)
            )
        )

    def plot(self) -> ContourPlot | None:
        hits = self._exploration.hits
        return ContourPlot(hits, self.comparison, self.tokens.isChecked()) if hits else None

    def _fill(self) -> None:
        if hits := self._exploration.hits:
            for box in (self.colour, self.panels):
                offer(
                    box,
                    {"": "nothing"} | {name: name.removeprefix(TIER) for name in hits.groupings()},
                )
            offer(
                self.landmark,
                {"": "normalised"}
                | {name: f"from {name.removeprefix(TIER)}" for name in hits.landmarks},
            )
        self.view.show_plate(self.plot())
