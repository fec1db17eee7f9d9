"""The marks that aligners and transcribers use for what is not speech."""

import re

_MARKS = frozenset(
    [
        *("", "_", "__", "#", "##", "%", "+", "*", "@@", "&", "...", "h#", "dummy", "gb", "gpd"),
        *("<p:>", "<p>", "<sil>", "<eps>", "<usb>", "<nib>", "<s>", "</s>", "<noise>", "!sil"),
        *("[sil]", "[noise]", "[laughter]", "(.)", "(...)", "<pause>", "<silence>", "(pause)"),
    ]
)
SPELLED_PAUSES = frozenset(["sil", "sp", "pau"])
"""Pause marks that could also be a syllable: `sil` ends French "facile"."""


def is_pause(label: str) -> bool:
    mark = label.strip().lower()
    return (
        mark in _MARKS
        or mark in SPELLED_PAUSES
        or (mark[0] in "{sg" and bool(re.fullmatch(r"\{[a-z]{2,}\}|sil_?\d+|gp[df]_\d+", mark)))
    )
