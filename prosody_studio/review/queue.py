"""What in a recording deserves the annotator's time."""

import numpy as np

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.events.overlay import Events
from prosody_studio.annotation.event_labels import LABELS, UNKNOWN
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
    found = [excerpt for events in annotated.events for excerpt in _of_events(events, recording)]
    document, melody = annotated.document, annotated.melody
    if melody.stylised and annotated.rival is None:
        seen, repairs = (
            document.confirmed(melody.momel_key),
            document.tier(document.key_for(REPAIRS, False)),
        )
        middles = np.array([span.middle for span in melody.stylised.suspects])
        found += [
            Excerpt(_F0_RANK, span.start, span.end, "f0", "melody", f"F0: {span.label}", recording)
            for span, is_seen in zip(
                melody.stylised.suspects, seen.covers(middles).tolist(), strict=True
            )
            if not is_seen and not any(entry.label for entry in overlapping(repairs, span))
        ]
    return sorted(found, key=lambda excerpt: excerpt[:2])


def _of_events(events: Events, recording: RecordingFiles) -> list[Excerpt]:
    if events.decoding is None:
        return []
    rows, speech = events.rows, events.carriers.speech
    annotated, predicted = events.annotated[rows], events.decoding.events[rows]
    confidence = events.decoding.confidence[rows]
    differs = (annotated != UNKNOWN) & (annotated != predicted)
    # Against another annotator, a verdict of one's own is exactly what is to be adjudicated.
    is_open = (predicted != UNKNOWN) & (~events.confirmed[rows] | (events.rival is not None))
    # A disagreement is the more pressing, the less the model believes the annotated label.
    ranks = np.where(differs, events.decoding.probabilities[rows, annotated], confidence).tolist()
    found = []
    for index in np.flatnonzero(
        is_open & (differs | ((annotated == UNKNOWN) & (confidence < SURE)))
    ).tolist():
        start, end, _ = events.units.entries[index]
        word = (
            speech.words[speech.syllables[rows[index]].word].text
            or events.units.entries[index].label
        )
        theirs = LABELS[predicted[index]] or "none"
        if differs[index]:
            text = f"{LABELS[annotated[index]] or 'none'} ≠ {theirs}  {word}"
        else:
            text = f"{theirs} {confidence[index]:.0%}  {word}"
        kind: Kind = "disagreement" if differs[index] else "doubt"
        found.append(Excerpt(ranks[index], start, end, kind, events.name, text, recording))
    return found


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
