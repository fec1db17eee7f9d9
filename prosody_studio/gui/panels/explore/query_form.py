"""A query as rows of choices."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QToolButton, QVBoxLayout, QWidget

from prosody_studio.explore.matching import ABOUT
from prosody_studio.explore.measures import MEASURES
from prosody_studio.explore.query import OPERATORS, RELATIONS, Condition, save_query, saved_queries
from prosody_studio.gui.dialogs.common import button, fill_in, narrow_choice, offer, row_of
from prosody_studio.gui.state.exploration import Exploration
from prosody_studio.gui.state.session import Session


class ConditionRow(QWidget):
    submitted = Signal()
    removed = Signal()

    def __init__(self, exploration: Exploration, is_first: bool) -> None:
        super().__init__()
        self._exploration, self._is_first = exploration, is_first
        self.relation = narrow_choice({"": "Find"} if is_first else RELATIONS, 10)
        self.name, self.text = narrow_choice({}, 10, True), narrow_choice({}, 8, True)
        self.operator = narrow_choice({}, 9)
        drop = QToolButton(autoRaise=True)
        drop.setText("✕")
        drop.setEnabled(not is_first)
        drop.clicked.connect(self.removed)
        self.setLayout(
            row_of(
                self.relation,
                self.name,
                self.operator,
                self.text,
                drop,
                growing=[self.name, self.text],
            )
        )
        for box, hint in ((self.name, "tier"), (self.text, "any label")):
            if line := box.lineEdit():
                line.setPlaceholderText(hint)
                line.returnPressed.connect(self.submitted)
        self.name.currentTextChanged.connect(self._follow_name)
        self.fill()

    def fill(self) -> None:
        names = [
            name for name in self._exploration.vocabulary if not (self._is_first and name in ABOUT)
        ]
        offer(self.name, {name: name for name in (*names, *(() if self._is_first else MEASURES))})
        if not self.name.currentText() and names:
            self.name.setEditText("words" if "words" in names else names[0])
        self._follow_name()

    def condition(self) -> Condition:
        """With no text, any label fits."""
        operator, text = self.operator.currentData(), self.text.currentText()
        if not text and operator not in "<>":
            operator, text = "!~" if "!" in operator else "~", "."
        return Condition(
            self.relation.currentData() * self.relation.isEnabled(),
            self.name.currentText().strip(),
            operator,
            text,
        )

    def take(self, condition: Condition) -> None:
        self.name.setEditText(condition.name)
        self.relation.setCurrentIndex(max(self.relation.findData(condition.relation), 0))
        self.operator.setCurrentIndex(max(self.operator.findData(condition.operator), 0))
        self.text.setEditText(condition.text)

    def _follow_name(self) -> None:
        name, known = self.name.currentText().strip(), self._exploration.vocabulary
        is_measure = name in MEASURES and name not in known
        self.relation.setEnabled(not self._is_first and not is_measure and name not in ABOUT)
        offer(
            self.operator,
            {sign: text for sign, text in OPERATORS.items() if (sign in "<>") == is_measure},
        )
        offer(self.text, {text: text for text in sorted(known.get(name, ()))})


class QueryForm(QWidget):
    def __init__(self, session: Session, exploration: Exploration) -> None:
        super().__init__()
        self._session, self._exploration = session, exploration
        self.rows: list[ConditionRow] = []
        self.saved, self._rows, layout = narrow_choice({}, 10), QVBoxLayout(), QVBoxLayout(self)
        self.more = button("Add a condition", self.add_row)
        self.search = button("Find", self.submit, "Enter does it too")
        keep = button("Save…", self._save, "Keep this query with the corpus")
        self._forget = button("Forget", lambda: self._store(self.saved.currentData(), []))
        layout.setContentsMargins(0, 0, 0, 0)
        for own in (layout, self._rows):
            own.setSpacing(3)
        layout.addLayout(self._rows)
        layout.addLayout(
            row_of(self.more, self.saved, keep, self._forget, self.search, growing=[self.saved])
        )
        self.saved.activated.connect(self._recall)
        exploration.told.connect(self._fill)
        session.corpus_opened.connect(lambda: self.take([]))
        self.take([])

    def add_row(self) -> ConditionRow:
        self.rows.append(row := ConditionRow(self._exploration, not self.rows))
        row.submitted.connect(self.submit)
        row.removed.connect(partial(self._remove, row))
        self._rows.addWidget(row)
        return row

    def take(self, conditions: Sequence[str]) -> None:
        parsed = list(map(Condition.parse, conditions))
        while self.rows:
            self._remove(self.rows[-1])
        for condition in parsed:
            self.add_row().take(condition)
        if not parsed:
            self.add_row()
        self._fill()

    def conditions(self) -> list[str]:
        return [str(row.condition()) for row in self.rows if row.name.currentText().strip()]

    def submit(self) -> None:
        if saved_queries(self._session.corpus).get(self.saved.currentData()) != self.conditions():
            self.saved.setCurrentIndex(0)
        self._exploration.ask(self.conditions())

    def _remove(self, row: ConditionRow) -> None:
        self.rows.remove(row)
        row.hide()
        row.deleteLater()

    def _fill(self) -> None:
        offer(
            self.saved,
            {"": "Saved queries"}
            | {name: name for name in sorted(saved_queries(self._session.corpus))},
        )
        self._forget.setEnabled(bool(self.saved.currentData()))
        for row in self.rows:
            row.fill()

    def _recall(self) -> None:
        if conditions := saved_queries(self._session.corpus).get(self.saved.currentData()):
            self.take(conditions)
            self.submit()
        self._fill()

    def _save(self) -> None:
        name = QLineEdit(self.saved.currentData() or "")
        if fill_in(self, "Save the query", [("Name", name)], "Save") and name.text().strip():
            self._store(name.text().strip(), self.conditions())

    def _store(self, name: str, conditions: list[str]) -> None:
        save_query(self._session.corpus, name, conditions)
        self._fill()
        self.saved.setCurrentIndex(max(self.saved.findData(name), 0))
        self._fill()
