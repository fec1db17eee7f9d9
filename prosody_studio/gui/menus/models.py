"""Training models on the open corpus, and choosing which are used."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from prosody_studio.analyses import intonation
from prosody_studio.analyses.examples import Steps, Trained
from prosody_studio.analyses.registry import kind_of, save_model
from prosody_studio.analyses.sfc import prediction as sfc
from prosody_studio.analyses.sfc.prediction import FunctionSources
from prosody_studio.annotation.event_labels import LABELS
from prosody_studio.gui.dialogs.common import choose_file, confirm, fill_in
from prosody_studio.gui.dialogs.sfc_views import SfcViews
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.state.survey import Survey
from prosody_studio.learning.scoring import mean_f, precision_recall_f
from prosody_studio.phrasing.adaptation import Trial
from prosody_studio.reading.job import Job
from prosody_studio.review.retraining import learn_from_corrections, learn_prominence
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS
from prosody_studio.sfc.training import Recipe


class ModelsMenu(Menu):
    excerpt_chosen = Signal(object)

    def __init__(
        self, parent: QWidget, session: Session, long_task: LongTask, survey: Survey
    ) -> None:
        super().__init__("&Models", parent, session)
        self._long_task, self._survey = long_task, survey
        self.views: SfcViews | None = None
        self.add(
            "Learn events from my corrections",
            partial(self._learn, learn_from_corrections),
            "Ctrl+Shift+L",
        )
        self.add("Learn prominence from my corrections", partial(self._learn, learn_prominence))
        self.train_sfc = self.add("Train SFC on this corpus…", self._train_sfc)
        self.add("Train intonation on this corpus", self._train_intonation)
        self.addSeparator()
        self.show_views = self.add("SFC expansion grids and more…", self._show_views, "Ctrl+E")
        self.addSeparator()
        self.add("Use a model file…", self._choose_model)
        self.add("Use the bundled models", lambda: self.session.remember(models={}))

    def _jobs(self) -> list[Job]:
        return [self.session.job(recording) for recording in self.session.corpus.recordings]

    def _learn(self, task: Callable[[list[Job]], Steps]) -> None:
        edited = [job for job in self._jobs() if job.corrections]
        self._long_task.run(task, (edited,), self._adopt)

    def _train_intonation(self) -> None:
        self._long_task.run(intonation.train_on_corpus, (self._jobs(),), self._adopt)

    def _train_sfc(self) -> None:
        alpha = QDoubleSpinBox(minimum=0, maximum=1, singleStep=0.1, value=ALPHA)
        d0 = QDoubleSpinBox(minimum=0.02, maximum=2, singleStep=0.01, value=D0_SECONDS, suffix=" s")
        search = QCheckBox("Search for the best alpha and D0 instead")
        events = QCheckBox("Make functions of annotated breaks and prominences")
        note = plain_label(
            "Function tiers are used where there are any; elsewhere functions come from the text.",
            True,
        )
        rows: list[tuple[str, QWidget]] = [
            ("Alpha (isochrony)", alpha),
            ("D0", d0),
            ("", search),
            ("", events),
            ("", note),
        ]
        if fill_in(self.owner, "Train SFC", rows, "Train"):
            choices = (
                FunctionSources(events=events.isChecked()),
                Recipe(alpha.value(), d0.value(), search.isChecked()),
            )
            self._long_task.run(sfc.train_on_corpus, (self._jobs(), *choices), self._adopt)

    def _adopt(self, found: list[Trained]) -> None:
        """Each model gets a new file, so none that is in use or was mailed changes under anyone."""
        ((model, trial),), session = found, self.session
        if trial and not confirm(
            self.owner, _comparison(trial), "Use the new model", "Keep the old one"
        ):
            return
        assert session.recording is not None
        folders = session.corpus.folders[session.recording.home]
        folder = folders.writable()
        save_model(model, path := folder / f"{kind_of(model)}-{datetime.now():%Y%m%d-%H%M%S}.npz")
        session.use_model(path)
        self.state.said.emit(f"The new model is in use. It is saved as {path}")

    def _show_views(self) -> None:
        if not self.state.annotated.decompositions:
            self.state.said.emit("This recording has no SFC decomposition; the SFC panel says why.")
            return
        if self.views is None:
            self.views = SfcViews(self.owner, self.session, self._survey)
            self.views.worst.chosen.connect(self.excerpt_chosen)
        self.views.show()
        self.views.raise_()
        self.views.fill()

    def _choose_model(self) -> None:
        if path := choose_file(self.owner, "Use a model", self.session.path):
            self.session.use_model(path)


def _comparison(trial: Trial) -> str:
    before, after = (precision_recall_f(counts)[2] for counts in trial)
    lines = [
        f"{LABELS[event]}:  {before[event]:.0f} → {after[event]:.0f}"
        for event in range(len(before) - 1, 0, -1)
    ]
    wrong = [int(counts.sum() - counts.trace()) for counts in trial]
    return "\n".join(
        [
            f"F-measure on {trial.before.sum():,} reviewed syllables, each held out in turn.",
            "\nBundled model → retrained",
            *lines,
            f"Mean:  {mean_f(trial.before):.1f} → {mean_f(trial.after):.1f}",
            f"Errors:  {wrong[0]:,} → {wrong[1]:,}",
        ]
    )
