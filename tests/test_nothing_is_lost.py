"""Any sequence of ordinary actions, by two annotators, against a model of what each has said.

A verdict is known to the model by its take and the number of its syllable, which no action changes.
"""

import itertools
import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from prosody_studio.corpus.conflicts import conflicts
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.export.batch import write_corpus
from prosody_studio.export.safety import check_destination, save_over_source
from prosody_studio.export.writing import Output
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from prosody_studio.reading.job import Job, Options
from prosody_studio.review.returning.importing import imported
from tests.support import grid, judge, open_first, realigned, rewrite, tier

WHO = st.sampled_from(["anna", "ben"])
TAKE = st.integers(0, 2)
SENTENCES = [
    "le chat dort bien ici ce soir",
    "le chat dort bien ici ce soir",
    "non non non non merci à vous",
]
SYLLABLES = 7
LABELS = st.sampled_from(["", "P", "Fm", "FM"])


class Lab(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp())
        self.corpus, self.out = self.root / "corpus", self.root / "out"
        self.corpus.mkdir()
        self.names, self.fresh = {}, itertools.count(10)
        self.said = {"anna": {}, "ben": {}}
        self.past = {"anna": [], "ben": []}
        self.saved = {}
        """The labels that are in the source."""
        self.written = set()
        """Every state of a TextGrid that a person left, and did not replace themselves."""
        for take, sentence in enumerate(SENTENCES):
            self.names[take] = f"0{take}"
            noise = np.random.default_rng(take).uniform(-0.1, 0.1, 2400)
            soundfile.write(self.file(take, ".wav"), noise, 800)
            words = tier("words", f"|{sentence.replace(' ', '|')}|", 1 / 3)
            write_textgrid(grid(words, replace(words, name="syllables")), self.file(take))

    def teardown(self):
        shutil.rmtree(self.root)

    def file(self, take, suffix=".TextGrid"):
        return self.corpus / f"{self.names[take]}{suffix}"

    def standing(self, who):
        return {unit: label for unit, label in self.said[who].items() if isinstance(label, str)}

    def say(self, who, labels):
        self.past[who].append(dict(self.said[who]))
        self.said[who] |= labels

    def judge(self, folder, who, take, index, label):
        if self.said[who].get((take, index)) != label:
            judge(folder, {index: label}, who, self.names[take])
            self.say(who, {(take, index): label})

    @rule(who=WHO, take=TAKE, index=st.integers(0, SYLLABLES - 1), label=LABELS)
    def edit(self, who, take, index, label):
        self.judge(self.corpus, who, take, index, label)

    @rule(who=WHO)
    def undo(self, who):
        if self.past[who]:
            corpus = Corpus(find_recordings(self.corpus), who)
            corpus.replay(corpus.history.done[-1], undoing=True)
            self.said[who] = self.past[who].pop()

    @rule(take=TAKE, folder=st.sampled_from(["", "sub/"]))
    def rename(self, take, folder):
        self.move_files(take, f"{folder}{next(self.fresh)}")

    @rule(one=TAKE, other=TAKE)
    def renumber(self, one, other):
        if one != other:
            first, second = self.names[one], self.names[other]
            for take, name in ((one, "aside"), (other, first), (one, second)):
                self.move_files(take, name)

    def move_files(self, take, name):
        (self.corpus / name).parent.mkdir(exist_ok=True)
        for suffix in (".wav", ".TextGrid"):
            self.file(take, suffix).rename(self.corpus / f"{name}{suffix}")
        self.names[take] = name

    @rule(take=TAKE, seconds=st.sampled_from([0.2, 0.02, -0.04]))
    def realign(self, take, seconds):
        if read_textgrid(self.file(take)).grid.tiers[0].entries[0].end + seconds > 0.1:
            rewrite(self.file(take), lambda own: realigned(own, seconds))

    @rule(copy=st.booleans())
    def move_or_copy(self, copy):
        to = self.root / f"place {next(self.fresh)}"
        self.corpus = Path((shutil.copytree if copy else shutil.move)(self.corpus, to))

    @rule(who=WHO, take=TAKE, index=st.integers(0, SYLLABLES - 2), label=LABELS, wins=st.booleans())
    def sync_conflict(self, who, take, index, label, wins):
        """Two machines each judge a syllable, and the sync service keeps one store under each name."""
        laptop = shutil.copytree(self.corpus, self.root / f"laptop {next(self.fresh)}")
        self.judge(laptop, who, take, index, label)
        self.judge(self.corpus, who, take, index + 1, label)
        ours, theirs = (f / ".prosody-studio" / f"{who}.sqlite" for f in (self.corpus, laptop))
        if theirs.exists():
            ours.parent.mkdir(exist_ok=True)
            copy = ours.with_stem(f"{who} (conflicted copy {next(self.fresh)})")
            if wins and ours.exists():
                ours.rename(copy)
            shutil.copy(theirs, copy if ours.exists() else ours)

    @rule(who=WHO, take=TAKE)
    def save_over_the_source(self, who, take):
        self.written.add(self.file(take).read_bytes())
        corpus, recording, _ = open_first(self.corpus, who, self.names[take])
        save_over_source(Job.of(corpus, recording, Options()))
        self.saved |= {unit: label for unit, label in self.standing(who).items() if unit[0] == take}

    def export(self, who):
        corpus = Corpus(find_recordings(self.corpus), who)
        check_destination(self.out, corpus.recordings)
        jobs = (Job.of(corpus, recording, Options()) for recording in corpus.recordings)
        reports = list(write_corpus((Output(job, self.out, False) for job in jobs), self.out, 0))
        assert not any(report.errors for _, report in reports)

    @rule(who=WHO, take=TAKE)
    def export_and_edit_in_praat(self, who, take):
        self.export(who)
        path = self.out / f"{self.names[take]}.TextGrid"
        path.write_text(f"{path.read_text()}! comment {next(self.fresh)}\n")
        self.written.add(path.read_bytes())

    @precondition(lambda self: any(self.said.values()))
    @rule(sender=WHO, who=WHO, take=TAKE)
    def import_from(self, sender, who, take):
        self.export(sender)
        path = self.out / f"{self.names[take]}.TextGrid"
        corpus, recording, _ = open_first(self.corpus, who, self.names[take])
        if edit := imported((Job.of(corpus, recording, Options()), path)).edit:
            corpus.record([(recording, edit)])
            theirs = {u: x for u, x in (self.saved | self.standing(sender)).items() if u[0] == take}
            self.say(who, theirs)
            for unit in [u for u in self.said[who] if u[0] == take and u not in theirs]:
                self.said[who][unit] = ("set aside", self.label_of(self.said[who][unit]))
        assert open_first(self.corpus, who, self.names[take])[2].grid() == read_textgrid(path).grid

    @staticmethod
    def label_of(said):
        return said[1] if isinstance(said, tuple) else said

    @invariant()
    def every_verdict_is_on_its_unit_or_a_conflict(self):
        for who, take in itertools.product(self.said, self.names):
            corpus, _, document = open_first(self.corpus, who, self.names[take])
            assert not corpus.orphans()
            exported, units = document.grid().find("events"), document.units["events"]
            shown = [exported.at(middle).label if exported else "" for middle in units.middles]
            reported = {(c.unit, c.verdict.label) for c in conflicts(document)}
            for index, label in enumerate(shown):
                said = self.said[who].get((take, index))
                if isinstance(said, tuple):
                    assert (index, said[1]) in reported
                elif said is not None:
                    assert label == said
                else:
                    assert label == self.saved.get((take, index), "")

    @invariant()
    def nothing_that_a_person_wrote_is_gone(self):
        there = {path.read_bytes() for path in self.root.rglob("*.TextGrid*")}
        assert self.written <= there


TestLab = Lab.TestCase
TestLab.settings = settings(
    max_examples=int(os.environ.get("PROSODY_STUDIO_EXAMPLES", "10")), stateful_step_count=20
)
