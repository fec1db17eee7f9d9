"""How far the annotators agree with each other, with the source and with the machine."""

import math
from itertools import product

import numpy as np
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QTreeWidget, QTreeWidgetItem, QWidget

from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.review.agreement import MACHINE, Counts, pairs_in


def show_agreement(parent: QWidget, counted: list[Counts]) -> None:
    pairs = sorted(
        pairs_in(counted),
        key=lambda pair: (MACHINE in (pair["rows"], pair["columns"]), pair["tier"]),
    )
    table, confusions = QTreeWidget(), QTableWidget()
    table.setRootIsDecorated(False)
    table.setMinimumWidth(660)
    confusions.setMinimumHeight(240)
    table.setHeaderLabels(["Labels", "Between", "And", "Both labelled", "Kappa", "The same"])
    confusions.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    for pair in pairs:
        kappa = "one label only" if math.isnan(pair["kappa"]) else f"{pair['kappa']:.2f}"
        table.addTopLevelItem(
            QTreeWidgetItem(
                [
                    pair["tier"],
                    pair["rows"],
                    pair["columns"],
                    f"{pair['count']:,}",
                    kappa,
                    f"{np.trace(pair['confusions']) / pair['count']:.0%}",
                ]
            )
        )

    def show(item: QTreeWidgetItem) -> None:
        pair = pairs[table.indexOfTopLevelItem(item)]
        counts = np.array(pair["confusions"])
        used = np.flatnonzero(counts.any(axis=0) | counts.any(axis=1)).tolist()
        labels, counts = [pair["labels"][code] for code in used], counts[np.ix_(used, used)]
        confusions.setRowCount(size := len(used))
        confusions.setColumnCount(size)
        confusions.setVerticalHeaderLabels([f"{pair['rows']}: {label}" for label in labels])
        confusions.setHorizontalHeaderLabels([f"{pair['columns']}:\n{label}" for label in labels])
        for row, column in product(range(size), repeat=2):
            confusions.setItem(row, column, QTableWidgetItem(str(counts[row, column] or "")))
        confusions.resizeColumnsToContents()

    table.currentItemChanged.connect(show)
    table.setCurrentIndex(table.model().index(0, 0))
    note = plain_label(
        "Cohen's kappa is 0 for agreement by chance and 1 for full agreement. For events it is weighted. "
        "The machine here is the bundled models' draft, which has not learnt from you.",
        True,
    )
    fill_in(parent, "Agreement", [("", table), ("", confusions), ("", note)], "Close")
