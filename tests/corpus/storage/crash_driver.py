"""Run by test_store.py: forks editors of one corpus, and kills them at seeded moments."""

import os
import random
import select
import signal
import sys
import time
from pathlib import Path

from prosody_studio.annotation.tiers import point
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.edits import Change, Edit, TierKey
from prosody_studio.corpus.recordings import find_recordings

KEY = TierKey("marks")


def edit_for_ever(folder, name, pipe):
    corpus = Corpus(find_recordings(folder), "anna")
    os.write(pipe, b"!")
    for number in range(10**6):
        mark = point(random.Random(f"{name}-{number}").random(), f"{name}-{number}")
        corpus.record([(corpus.recordings[0], Edit("Add", (Change(KEY, (), (mark,), True),)))])
        os.write(pipe, f"{mark.label} ".encode())


def run(folder, seed, editors):
    children = []
    for editor in range(editors):
        ours, theirs = os.pipe()
        if (pid := os.fork()) == 0:
            try:
                edit_for_ever(folder, f"{seed}-{editor}", theirs)
            finally:
                os._exit(1)
        os.close(theirs)
        children.append((pid, ours))
        assert os.read(ours, 1) == b"!"
    for _, pipe in children if seed % 20 else ():  # However slow the machine, some edits are made.
        select.select([pipe], [], [], 30)
    time.sleep(random.Random(seed).random() * 0.02 * editors**2)
    acknowledged = set()
    for pid, _ in children:
        os.kill(pid, signal.SIGKILL)
    for pid, pipe in children:
        assert os.waitpid(pid, 0)[1] == signal.SIGKILL, "the editor failed by itself"
        with os.fdopen(pipe) as lines:
            acknowledged |= set(lines.read().split())
    return acknowledged


if __name__ == "__main__":
    folder, runs, editors = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    total, acknowledged = 0, set()
    for seed in range(runs):
        if (
            seed % 20 == 0
        ):  # Start afresh now and then, so that kills also hit the store's creation.
            for path in folder.glob(".prosody-studio/*"):
                path.unlink()
            total, acknowledged = total + len(acknowledged), set()
        acknowledged |= run(folder, seed, editors)
        corpus = Corpus(find_recordings(folder), "anna")
        change = corpus.corrections(corpus.recordings[0]).changes.get(KEY, Change(KEY))
        assert acknowledged <= {entry.label for entry in change.added}, f"edits lost in run {seed}"
    print(total + len(acknowledged))
