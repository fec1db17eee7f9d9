"""Performance structures (Gee and Grosjean 1983), as in the paper's figure 9."""

from typing import NamedTuple

from prosody_studio.annotation.tracks import Floats


class Join(NamedTuple):
    """Two neighbouring groups of words become one. Places count in words."""

    left: float
    left_height: float
    right: float
    right_height: float
    height: float


def performance_structure(boundaries: Floats, ground: float) -> list[Join]:
    """Join the words across their weakest boundary first. `boundaries[i]` follows word i."""
    groups = {word: (word, word, float(word), ground) for word in range(len(boundaries) + 1)}
    joins = []
    for word in boundaries.argsort(kind="stable").tolist():
        (first, _, left, left_height), (_, last, right, right_height) = (
            groups[word],
            groups[word + 1],
        )
        joins.append(Join(left, left_height, right, right_height, float(boundaries[word])))
        groups[first] = groups[last] = (first, last, (left + right) / 2, joins[-1].height)
    return joins
