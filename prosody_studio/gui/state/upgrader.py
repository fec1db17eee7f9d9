"""Upgrading, in the background, what an earlier release stored of the open corpus."""

from contextlib import suppress
from typing import Any

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.errors import ProsodyError
from prosody_studio.gui.state.background import Background, Task
from prosody_studio.reading.batches import Failure, over_corpus
from prosody_studio.reading.job import Job, Options
from prosody_studio.review.upgrading import store_upgrade, upgrade_of
from prosody_studio.runtime.workers import Progress


class Upgrader(Background):
    def start(self, corpus: Corpus) -> None:
        def take(step: Any) -> None:
            if not isinstance(step, Progress | Failure) and step[0] in corpus.recordings:
                with suppress(ProsodyError):  # It is tried again when the recording is opened.
                    store_upgrade(corpus, *step)

        self.cancel()
        if jobs := [
            Job.of(corpus, r, Options()) for r in corpus.edited() if corpus.has_old_labels(r)
        ]:
            self.run(Task(over_corpus, ("Upgrading", jobs, upgrade_of), step=take))
