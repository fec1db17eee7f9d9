"""Why the event model said what it did of a syllable."""

import math
from typing import Any

import numpy as np

from prosody_studio.analyses.events.overlay import Events, disagreement
from prosody_studio.annotation.event_labels import LABELS, MAJOR, NAMES, UNKNOWN
from prosody_studio.gui.timeline.lanes.lane import Facts
from prosody_studio.learning.columns import rows_of
from prosody_studio.phrasing.proposal import Decoding, Proposal

_CUES = {
    "S.pause": "pauses",
    "S.length": "lengthening",
    "S.f0": "F0",
    "S.intensity": "intensity",
    "W.punctu": "punctuation",
    "W.clause": "punctuation",
    "W.sentence": "punctuation",
    "W.turn": "place in turn",
    "W.syllable": "place in word",
    "W.function": "word class",
    "M.": "word class",
    "D.": "dependencies",
    "C.": "chunks",
    "A.": "adjuncts",
    "": "the words",
}


def event_facts(events: Events, index: int) -> list[Facts]:
    row, speech = int(events.rows[index]), events.carriers.speech
    annotated, decoding, proposal = events.annotated[row], events.decoding, events.carriers.proposal
    word = speech.words[speech.syllables[row].word].text
    title = " in ".join(dict.fromkeys(filter(None, [events.units.entries[index].label, word])))
    other = events.judged.labels[index]
    unknown = f"“{other}”, which is no event" if other else "not reviewed"
    verdict = unknown if annotated == UNKNOWN else NAMES[annotated]
    summary = [("Annotated", verdict + (", reviewed" if events.confirmed[row] else ""))]
    if decoding is None or proposal is None or events.rival:
        return [Facts(title, summary)]
    event, chances = int(decoding.events[row]), decoding.probabilities[row]
    kind = disagreement(annotated, event)
    summary.append(
        ("Predicted", f"{NAMES[event]}, {chances[event]:.0%}" + (f" ({kind})" if kind else ""))
    )
    rivals = [e for e in chances.argsort()[::-1].tolist() if e != event]
    summary.append(
        ("Else", ", ".join(f"{LABELS[e] or 'none'} {chances[e]:.0%}" for e in rivals[:2]))
    )
    if chances[rivals[0]] > chances[event]:
        summary.append(
            ("", "The likeliest phrasing as a whole wins over the likeliest label here.")
        )
    features = {name: column[row] for name, column in proposal.sample.features.items()}
    return [
        Facts(title, summary),
        _reasons(proposal, row, event, int(annotated) if kind else rivals[0]),
        Facts("Context", _context(features)),
        Facts("Evidence", _evidence(features, proposal, row == events.rows[-1])),
        Facts("Phrase", [*_phrase(proposal, decoding, row), ("Model", events.carriers.source)]),
    ]


def _reasons(proposal: Proposal, row: int, event: int, rival: int) -> Facts:
    """How each kind of cue multiplies the odds of the prediction against its rival."""
    weights: dict[str, float] = {}
    features = rows_of(proposal.sample.features, slice(row, row + 1))
    for name, moved in proposal.predictor.forest.contributions(features).items():
        cue = next(cue for start, cue in _CUES.items() if name.startswith(start))
        if name == "W.punctuation" and features[name][0] == "inside":
            cue = "place in word"
        weights[cue] = weights.get(cue, 0) + float(moved[event] - moved[rival])
    strongest = sorted(weights.items(), key=lambda item: -abs(item[1]))[:4]
    rows = [
        (cue, f"{'for' if w > 0 else 'against'}, ×{math.exp(abs(w)):.1f}")
        for cue, w in strongest
        if abs(w) > 0.1
    ]
    return Facts(f"Why {LABELS[event] or 'none'} and not {LABELS[rival] or 'none'}", rows)


def _context(features: dict[str, Any]) -> list[tuple[str, str]]:
    ends = [
        name
        for name, holds in (
            ("word", features["W.syllables_left"] == 0),
            ("chunk", features["C.chunk_left"] == 0),
            (
                features["A.closes"],
                features["A.adjunct_left"] == 0 and features["A.closes"] != "none",
            ),
            (f"“{features['W.punctuation']}”", features["W.punctuation"] not in ("", "inside")),
            ("turn", features["W.turn_left"] == 0),
        )
        if holds
    ]
    return [
        ("Word", f"{features['M.tag']}, {features['D.relation']}; next {features['M.tag_next']}"),
        ("Syllable", f"{features['W.syllable'] + 1:.0f} of {features['W.syllables']:.0f}"),
        ("Ends", ", ".join(ends) or "nothing"),
    ]


def _evidence(features: dict[str, Any], proposal: Proposal, is_last: bool) -> list[tuple[str, str]]:
    if not any(column.feature[0] == "S" for column in proposal.predictor.forest.columns):
        return [("", "text only")]
    measures = (
        ("Pause after", features["S.pause"], "the end" if is_last else "{:.2f} s"),
        ("Lengthening", np.exp(features["S.length"]), "×{:.2f}"),
        ("F0", features["S.f0"], "{:+.1f} st"),
        ("F0 step", features["S.f0_rise"], "{:+.1f} st"),
        ("Intensity", features["S.intensity"], "{:+.1f} dB"),
    )
    return [(name, form.format(value)) for name, value, form in measures if np.isfinite(value)]


def _phrase(proposal: Proposal, decoding: Decoding, row: int) -> list[tuple[str, str]]:
    ends = np.flatnonzero((decoding.events[:row] == MAJOR) | proposal.sample.ends_turn[:row])
    length, law = row - int(ends.max(initial=-1)), proposal.predictor.law
    longer = law.longer[min(length, len(law.longer)) - 1]
    return [
        ("So far", f"{length} syllables"),
        ("Usual", f"{law.mean:.0f}; {longer:.0%} run longer"),
    ]
