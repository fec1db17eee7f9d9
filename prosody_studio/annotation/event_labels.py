"""The prosodic events, in order of strength. A break sits on the syllable before it."""

LABELS = ("", "P", "Fm", "FM")
NAMES = ("none", "prominence", "minor break", "major break")
NONE, PROMINENCE, MINOR, MAJOR = range(4)
UNKNOWN = -1
"""In an array of events: nobody has said."""


BREAKS = (LABELS[MINOR], LABELS[MAJOR])
