"""The corpora that the bundled models learn from."""

import csv
import os
import re
import sys
from pathlib import Path

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.reading.job import Job, Options
from prosody_studio.runtime.workers import default_jobs, in_workers

DATA = Path(
    os.environ.get("PROSODY_STUDIO_DATA", Path(__file__).resolve().parents[2] / "shared/data")
)


def jobs_of(name, **options):
    corpus = Corpus(find_recordings(DATA / name))
    return [Job.of(corpus, recording, Options(**options)) for recording in corpus.recordings]


def results(function, items):
    """In the order of the items."""
    items = list(items)
    found = {id(item): value for item, value in in_workers(function, items, default_jobs())}
    if failures := [value for value in found.values() if isinstance(value, Exception)]:
        sys.exit(str(failures[0]))
    return [found[id(item)] for item in items]


def helsinki(*parts):
    """Sentences, as lists of [word, prominence, boundary, the mark after it]."""
    sentences = []
    for part in parts:
        for line in (
            (DATA / "english-text" / f"helsinki-{part}.txt").read_text("utf-8").splitlines()
        ):
            text, *labels = line.split("\t")
            if text == "<file>":
                sentences.append([])
            elif "NA" not in labels[:2]:
                sentences[-1].append([text.strip("'"), int(labels[0]), int(labels[1]), ""])
            elif sentences[-1] and text in tuple(".?!,;:"):
                sentences[-1][-1][3] = text
    return [sentence for sentence in sentences if sentence]


def stories():
    """Each as a list of (word, whether most readers pause after it). A masked word becomes a made-up one."""
    found = {}
    for path in sorted((DATA / "english-text").glob("pauses-*.csv")):
        for story, _, word, *_, pauses, _ in list(csv.reader(path.read_text("utf-8").splitlines()))[
            1:
        ]:
            word = re.sub(r"^\W+|\W+$", "", re.sub("<.*?>", "dolmic", word))
            found.setdefault(story, []).extend([(word, pauses == "1")] * bool(word))
    return [story for story in found.values() if story]
