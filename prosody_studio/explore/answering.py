"""Answering query after query, in a worker that keeps what it has read."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from prosody_studio.annotation.tiers import AUTO
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.explore.hits import Hits, find_hits, tier_names
from prosody_studio.explore.index import Index, for_query, index_of
from prosody_studio.explore.query import parse_query
from prosody_studio.reading.batches import Failure, named, over_corpus
from prosody_studio.reading.job import Job
from prosody_studio.runtime.workers import Progress

_known: dict[RecordingFiles, tuple[str, Index]] = {}
_MOST_LISTED = 300


class Vocabulary(NamedTuple):
    """The commonest labels of each name that a query can use."""

    labels: dict[str, list[str]]


def answer(
    jobs: Sequence[Job],
    conditions: Sequence[str],
    points: int,
    blind: bool = False,
    listing: bool = False,
) -> Iterator[Progress | Failure | Vocabulary | Hits]:
    """The vocabulary comes when `listing`, or if it may have changed. `blind` leaves predictions out."""
    query = parse_query(conditions) if conditions else []
    indexes, told, is_news = [], time.monotonic(), listing
    for step in over_corpus(
        "Analysing", jobs, partial(_indexed, [own.name for own in query if own.name.endswith(AUTO)])
    ):
        if isinstance(step, Failure):
            yield step
        elif not isinstance(step, Progress):
            indexes.append(_without_predictions(step[0]) if blind else step[0])
            is_news |= step[1]
            yield from (
                Failure(step[0].recording, named(step[0].recording, why))
                for why in step[0].failures[:1]
            )
        elif time.monotonic() > told + 0.1:
            told = time.monotonic()
            yield step
    if is_news:
        yield _vocabulary(indexes)
    if query:
        yield Progress("Measuring", 0, 0)
        yield find_hits(indexes, query, points)


def _indexed(names: list[str], job: Job) -> tuple[Index, bool]:
    """With whether it had to be read."""
    mark = (job := for_query(job, names)).fingerprint()
    if is_news := _known.get(job.recording, ("",))[0] != mark:
        _known[job.recording] = mark, index_of(job)
    return _known[job.recording][1], is_news


def _without_predictions(index: Index) -> Index:
    return replace(index, tiers=[own for own in index.tiers if own.role or not own.is_machine])


def _vocabulary(indexes: Sequence[Index]) -> Vocabulary:
    counts = {
        name: Counter(text for index in indexes for own in index.named(name) for text in own.texts)
        for name in tier_names(indexes)
    }
    counts["speaker"] = Counter(
        name or index.default_speaker for index in indexes for name in index.channels
    )
    counts["folder"] = Counter(index.folder for index in indexes)
    counts["recording"] = Counter(index.recording.name for index in indexes)
    return Vocabulary(
        {name: [text for text, _ in own.most_common(_MOST_LISTED)] for name, own in counts.items()}
    )
