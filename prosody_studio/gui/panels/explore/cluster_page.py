"""Clusters of the hits' contours: how many, what they look like, and which to listen to."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QHeaderView,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from prosody_studio.explore.clustering import MOST_CLUSTERS
from prosody_studio.explore.comparing import PlotChoices
from prosody_studio.gui.dialogs.common import button, narrow_choice, row_of
from prosody_studio.gui.figures.cluster_plate import cluster_guide
from prosody_studio.gui.figures.contour_plot import ContourPlot
from prosody_studio.gui.figures.plate_view import PlateView
from prosody_studio.gui.panels.explore.contour_view import ContourView
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.exploration import Exploration
from prosody_studio.gui.state.timeline_state import TimelineState

_TYPICAL = 5


class ClusterPage(QWidget):
    def __init__(
        self, state: TimelineState, exploration: Exploration, write: Callable[[], None]
    ) -> None:
        super().__init__()
        self._exploration = exploration
        self.scale = narrow_choice({"shape": "by shape only", "speaker": "by shape and height"}, 12)
        self.start = button("Cluster", lambda: exploration.find_clusters(self.scale.currentData()))
        self.count, self._advice = (
            QSpinBox(minimum=2, maximum=MOST_CLUSTERS, suffix=" clusters"),
            plain_label(muted=True, wrap=False),
        )
        self.write = button("Write as a tier…", write)
        self.guide, self.view = PlateView(state), ContourView(state, exploration)
        self.guide.setFixedHeight(104)
        self.typical = QTableWidget(0, _TYPICAL)
        self.typical.setFixedHeight(84)
        self.typical.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.typical.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.typical.setWordWrap(False)
        self.typical.setToolTip("Each cluster's most typical tokens. Click one to hear it.")
        self.typical.horizontalHeader().hide()
        self.typical.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.typical.verticalHeader().setMinimumSectionSize(20)
        self.typical.verticalHeader().setDefaultSectionSize(20)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(
            row_of(
                self.start, self.scale, self.count, self._advice, self.write, growing=[self._advice]
            )
        )
        for widget in (self.guide, self.view, self.typical):
            layout.addWidget(widget, widget is self.view)
        self.scale.activated.connect(self.start.click)
        self.count.valueChanged.connect(exploration.cut)
        self.typical.itemClicked.connect(
            lambda item: exploration.visit(item.data(Qt.ItemDataRole.UserRole))
        )
        exploration.found.connect(self._fill)
        self._fill()

    def plot(self) -> ContourPlot | None:
        hits = self._exploration.hits
        if hits is None or self._exploration.clustering is None:
            return None
        return ContourPlot(hits, PlotChoices("cluster", "cluster", "", self.scale.currentData()))

    def _fill(self) -> None:
        hits, clustering, count = (
            self._exploration.hits,
            self._exploration.clustering,
            self._exploration.cluster_count,
        )
        self.start.setEnabled(bool(hits))
        for widget in (self.count, self.write):
            widget.setEnabled(clustering is not None)
        self.view.show_plate(self.plot())
        self.guide.show_plate(cluster_guide(clustering, count) if clustering else None)
        self._advice.setText(f" {clustering.suggested} suggested" if clustering else "")
        self.typical.setRowCount(0)
        if hits is None or clustering is None:
            return
        with QSignalBlocker(self.count):
            self.count.setValue(count)
        self.typical.setRowCount(count)
        self.typical.setVerticalHeaderLabels([f"Typical of {code + 1}" for code in range(count)])
        for code in range(count):
            for place, row in enumerate(clustering.typical(count, code)[:_TYPICAL].tolist()):
                item = QTableWidgetItem(f"▸ {hits.columns['label'][row][:40]}")
                item.setData(Qt.ItemDataRole.UserRole, row)
                self.typical.setItem(code, place, item)
