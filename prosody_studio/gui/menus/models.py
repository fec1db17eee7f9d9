"""Training models on the open corpus, and choosing which are used."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSpinBox, QWidget

from prosody_studio.analyses import intonation
from prosody_studio.analyses.analysis import Model
from prosody_studio.analyses.examples import Steps, Trained
from prosody_studio.analyses.registry import kind_of, save_model
from prosody_studio.analyses.sfc import learning
from prosody_studio.annotation.event_labels import LABELS
from prosody_studio.annotation.tiers import AUTO, Interval
from prosody_studio.corpus.tier_layout import label_spans
from prosody_studio.errors import ProsodyError
from prosody_studio.export import continuum
from prosody_studio.export.clips import check_clip_folder
from prosody_studio.gui.dialogs.common import (
    choose_file,
    choose_folder,
    confirm,
    fill_in,
    narrow_choice,
)
from prosody_studio.gui.dialogs.sfc_training import ask_how, ask_to_use
from prosody_studio.gui.dialogs.sfc_views import SfcViews
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import plain_label
from prosody_studio.gui.state.function_tiers import ticked_tiers
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.state.survey import Survey
from prosody_studio.learning.scoring import mean_f, precision_recall_f
from prosody_studio.phrasing.adaptation import Trial
from prosody_studio.reading.job import Job
from prosody_studio.review.retraining import learn_from_corrections, learn_prominence
from prosody_studio.sfc.derivation import DERIVED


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
        )
        self.add("Learn prominence from my corrections", partial(self._learn, learn_prominence))
        self.train_sfc = self.add("Train SFC on this corpus…", self._train_sfc)
        self.add("Train intonation on this corpus", self._train_intonation)
        self.addSeparator()
        self.show_views = self.add("SFC expansion grids and more…", self._show_views, "Ctrl+E")
        self.naming = self.add("Name the selection as a function…", self._name_selection)
        self.continuum = self.add("Export a continuum…", self._export_continuum)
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
        found = self.state.annotated.decompositions
        if choices := ask_how(self.owner, ticked_tiers(self.session)):
            sources, recipe, studied = choices
            arguments = (self._jobs(), sources, recipe, found[0].model if found else None, studied)
            self._long_task.run(learning.train_on_corpus, arguments, self._adopt_sfc)

    def _adopt_sfc(self, found: list[tuple[Model, learning.Comparison]]) -> None:
        if ask_to_use(self.owner, found[0][1]):
            self._use(found[0][0])

    def _name_selection(self) -> None:
        """On an ordinary tier, which is made and ticked if need be."""
        session, (start, end) = self.session, self.state.viewport.selection
        if start == end:
            raise ProsodyError("Select the stretch that the function covers, then name it.")
        ticked = [name for name in ticked_tiers(session) if not name.endswith(AUTO)]
        tier = narrow_choice({name: name for name in ticked or ["functions"]}, 20, True)
        tier.setEditText(tier.itemText(0))
        known = (
            name
            for own in self.state.annotated.decompositions
            for name in (*own.functions, *own.model.generators)
        )
        label = narrow_choice(
            {name: name for name in ("", *known) if name not in DERIVED}, 20, True
        )
        if fill_in(
            self.owner, "Name the selection", [("Function", label), ("On the tier", tier)], "Name"
        ):
            name, span = (
                tier.currentText().strip(),
                Interval(start, end, label.currentText().strip()),
            )
            session.commit(
                replace(label_spans(self.state.document, name, [span]), title="Name a function")
            )
            session.remember(functions_from=list(dict.fromkeys([*ticked_tiers(session), name])))

    def _export_continuum(self) -> None:
        if not self.state.mix.hypotheses:
            raise ProsodyError(
                "First swap or scale a scope's function, under “What if” in the SFC panel."
            )
        aspect = narrow_choice(continuum.ASPECTS, 34)
        aspect.setCurrentIndex(self.state.display.rhythm)
        steps = QSpinBox(minimum=2, maximum=50, value=7)
        note = plain_label(
            "The utterance, in equal steps from the model as it is to your hypothesis.", True
        )
        if fill_in(
            self.owner,
            "Export a continuum",
            [("", note), ("Steps", steps), ("From the model", aspect)],
            "Choose a folder…",
        ) and (folder := choose_folder(self.owner, "A folder for the stimuli", None)):
            check_clip_folder(folder, self.session.corpus.recordings)
            self._long_task.run(
                continuum.write_continuum,
                (self.session.job(), self.state.mix, steps.value(), aspect.currentData(), folder),
                lambda said: self.state.said.emit(" ".join(said)),
            )

    def _adopt(self, found: list[Trained]) -> None:
        ((model, trial),) = found
        if not trial or confirm(
            self.owner, _comparison(trial), "Use the new model", "Keep the old one"
        ):
            self._use(model)

    def _use(self, model: Model) -> None:
        """Each model gets a new file, so none that is in use or was mailed changes under anyone."""
        session = self.session
        assert session.recording is not None
        folder = session.corpus.folders[session.recording.home].writable()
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
