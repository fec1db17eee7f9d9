"""What in a recording deserves the annotator's time."""

from itertools import compress

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.unit_labels import UnitLabels
from prosody_studio.annotation.event_labels import UNKNOWN
from prosody_studio.annotation.schemes import EVENT_ROW
from prosody_studio.annotation.tiers import Interval
from prosody_studio.annotation.tracks import Bools, Floats
from prosody_studio.corpus.changing import overlapping
from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.explore.excerpt import Excerpt, Kind
from prosody_studio.reading.pitch import REPAIRS

SURE = 0.75
"""Predictions below this confidence are queued: about a quarter of all syllables."""
_F0_RANK = 0.5
"""Suspect F0 is queued as if it were a prediction of this confidence."""


def to_review(annotated: Annotated, recording: RecordingFiles) -> list[Excerpt]:
    """In order of rank. What the annotator has passed a verdict on is not among them."""
    found = [excerpt for labels in annotated.labels for excerpt in _of_labels(labels, recording)]
    found += [
        Excerpt(_F0_RANK, span.start, span.end, "f0", "melody", f"F0: {span.label}", recording)
        for span in _suspects(annotated)
    ]
    return sorted(found, key=lambda excerpt: excerpt[:2])


def _of_labels(labels: UnitLabels, recording: RecordingFiles) -> list[Excerpt]:
    def excerpt(index: int, rank: float, kind: Kind, text: str) -> Excerpt:
        start, end, unit = labels.units.entries[index]
        word = labels.offer.units.words[labels.offer.units.word_of[index]]
        said = unit[:40] if labels.row.unit == "utterances" or word == "?" else word
        lane = "" if labels.row is EVENT_ROW else f"{labels.row.name}: "
        return Excerpt(rank, start, end, kind, labels.name, f"{lane}{text}  {said}", recording)

    found = []
    for index in labels.foreign.tolist():
        nearest = labels.row.nearest(text := labels.judged.labels[index])
        found.append(
            excerpt(index, -1, "foreign", f"{text} → {nearest}?" if nearest else f"{text}?")
        )
    if (proposed := labels.proposed) is None:
        return found
    given, texts, confidence = labels.given, ["none", *labels.row.texts[1:]], proposed.confidence
    disagreements, doubts = _open(labels)
    for index in np.flatnonzero(disagreements).tolist():
        # A disagreement is the more pressing, the less the model believes the annotated label.
        text = f"{texts[given[index]]} ≠ {texts[proposed.choices[index]]}"
        found.append(
            excerpt(index, float(proposed.probabilities[index, given[index]]), "disagreement", text)
        )
    for index in np.flatnonzero(doubts).tolist():
        text = f"{texts[proposed.choices[index]]} {confidence[index]:.0%}"
        found.append(excerpt(index, float(confidence[index]), "doubt", text))
    return found


def _open(labels: UnitLabels) -> tuple[Bools, Bools]:
    """Which units are disagreements, and which are doubtful."""
    if (proposed := labels.proposed) is None or (labels.offer.is_draft and labels.rival is None):
        return np.zeros(0, dtype=bool), np.zeros(0, dtype=bool)
    differs = (labels.given != UNKNOWN) & (labels.given != proposed.choices)
    # Against another annotator, a verdict of one's own is exactly what is to be adjudicated.
    is_open = (proposed.choices != UNKNOWN) & (
        ~labels.judged.confirmed | (labels.rival is not None)
    )
    return is_open & differs, is_open & ~labels.judged.covered & (proposed.confidence < SURE)


def times_to_review(annotated: Annotated) -> Floats:
    """Where the items of `to_review` begin, which is far quicker to tell than what they are."""
    units = (
        own.units.starts[rows]
        for own in annotated.labels
        for rows in (own.foreign, *map(np.flatnonzero, _open(own)))
    )
    return np.concatenate([[span.start for span in _suspects(annotated)], *units])


def _suspects(annotated: Annotated) -> list[Interval]:
    document, melody = annotated.document, annotated.melody
    if not melody.stylised or annotated.rival is not None:
        return []
    seen, repairs = (
        document.confirmed(melody.momel_key),
        document.tier(document.key_for(REPAIRS, False)),
    )
    spans = melody.stylised.suspects
    unseen = compress(spans, (~seen.covers(np.array([span.middle for span in spans]))).tolist())
    return [
        span
        for span in unseen
        if not repairs.entries or not any(entry.label for entry in overlapping(repairs, span))
    ]


def sfc_fits(annotated: Annotated, recording: RecordingFiles) -> list[Excerpt]:
    """Each utterance, the worst fitted first."""
    found = []
    for decomposition in annotated.decompositions:
        speech = decomposition.skeleton.speech
        for rows in decomposition.skeleton.utterances:
            if np.isfinite(error := decomposition.fit(rows)["rms"]):
                text = f"{error:.1f} st  {decomposition.words(rows.start, rows.stop)[:120]}"
                start, end = float(speech.starts[rows.start]), float(speech.ends[rows[-1]])
                found.append(Excerpt(-error, start, end, "sfc", "", text, recording))
    return sorted(found, key=lambda excerpt: excerpt[:2])
