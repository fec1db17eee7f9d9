"""What a phonetician calls each feature, for saying why a model chose as it did."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

_CUES = {
    "S.local_pause": "pauses",
    "S.local_length": "length",
    "S.local_f0": "F0",
    "S.local_salience": "prominence",
    "L.phone": "the phones",
    "S.pause": "pauses",
    "S.length": "length",
    "N.length": "length",
    "S.f0": "F0",
    "F.": "F0",
    "S.intensity": "loudness",
    "N.intensity": "loudness",
    "N.balance": "vocal effort",
    "V.stress": "lexical stress",
    "V.": "the vowel",
    "P.": "prominence",
    "W.punctuation_": "punctuation nearby",
    "W.punctuated": "",
    "W.punctuation": "punctuation",
    "W.clause": "place in clause",
    "W.sentence": "place in sentence",
    "W.turn": "place in turn",
    "W.syllable": "place in word",
    "W.function": "word class",
    "M.": "word class",
    "D.": "dependencies",
    "C.": "chunks",
    "A.": "adjuncts",
    "": "these very words",
}


def strongest_cues(
    moves: Mapping[str, float], values: Mapping[str, Any], sides: tuple[str, str]
) -> list[tuple[str, str]]:
    """From how far each feature moved the log odds of the first side. What is absent is named as absent."""
    weights: dict[str, float] = {}
    for name, moved in moves.items():
        cue = next(cue for start, cue in _CUES.items() if name.startswith(start))
        if cue == "punctuation":
            mark = values[name]
            cue = {"inside": "place in word", "": "word end, no mark"}.get(
                mark, f"the mark “{mark}”"
            )
        elif name == "S.pause":
            cue = "a pause after" if values[name] > 0.03 else "no pause after"
        elif cue in ("punctuation nearby", "place in clause", "place in sentence"):
            cue = cue if values.get("W.punctuated") else "place in turn"
        is_unknown = isinstance(values.get(name), float | np.floating) and math.isnan(values[name])
        if cue and not is_unknown:
            weights[cue] = weights.get(cue, 0) + moved
    strongest = sorted(weights.items(), key=lambda item: -abs(item[1]))[:4]
    return [
        (cue, f"favours {sides[weight < 0]}, ×{math.exp(abs(weight)):.1f}")
        for cue, weight in strongest
        if abs(weight) > 0.1
    ]
