"""Lining up two spellings of one text: words with a transcript, or with the tokens of a parse."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from prosody_studio.language.spelling import pieces

_WINDOW = 200
_WIDEST_WINDOW = 3200
_LONGEST_VARIANT = 4


def match(ours: Sequence[str], theirs: Sequence[str]) -> list[list[int]]:
    """For each of our strings, the indices of theirs that spell it; none where they part ways.

    >>> match(["c'est", "euh", "lui"], ["C'", "est", "lui"])
    [[0, 1], [], [2]]
    """
    left, right = (
        [(i, p) for i, text in enumerate(side) for p in pieces(text)] for side in (ours, theirs)
    )
    found: list[list[int]] = [[] for _ in ours]
    for a, b in _pairs([piece for _, piece in left], [piece for _, piece in right]):
        if right[b][0] not in found[left[a][0]]:
            found[left[a][0]].append(right[b][0])
    return found


def _pairs(left: list[str], right: list[str]) -> list[tuple[int, int]]:
    """difflib is quadratic, so it gets a window at a time, widened where the texts differ."""
    pairs: list[tuple[int, int]] = []
    a = b = 0
    window = _WINDOW
    while a < len(left) and b < len(right):
        steps = SequenceMatcher(
            None, left[a : a + window], right[b : b + window], False
        ).get_opcodes()
        is_last = a + window >= len(left) and b + window >= len(right)
        if not is_last:
            anchors = [i for i, s in enumerate(steps) if s[0] == "equal" and s[2] - s[1] >= 4]
            if not anchors and window < _WIDEST_WINDOW:
                window *= 4
                continue
            steps = steps[: anchors[-1] + 1] if anchors else steps
        for kind, i, i_end, j, j_end in steps:
            ours, theirs = i_end - i, j_end - j
            if kind == "equal" or (kind == "replace" and max(ours, theirs) <= _LONGEST_VARIANT):
                count = max(ours, theirs)
                pairs += [
                    (a + i + k * ours // count, b + j + k * theirs // count) for k in range(count)
                ]
        a, b, window = a + steps[-1][2], b + steps[-1][4], _WINDOW
    return pairs
