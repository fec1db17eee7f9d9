"""Cutting speech into utterances, the units that carry a modality and a melody of their own."""

from itertools import pairwise

from prosody_studio.annotation.speech import Speech
from prosody_studio.language.punctuation import SENTENCE_ENDS

_PAUSE = 0.6
"""Without punctuation, a pause this long ends an utterance."""


def utterances(speech: Speech) -> list[range]:
    """Ranges of syllables: sentences within turns."""
    cuts, punctuated = [0], speech.punctuated
    for row, (left, right) in enumerate(pairwise(speech.syllables), 1):
        before, after = speech.words[left.word], speech.words[right.word]
        if punctuated:
            passed = speech.words[left.word : right.word]
            ends = any(word.punctuation in SENTENCE_ENDS for word in passed)
        else:
            ends = left.word != right.word and right.start - left.end >= _PAUSE
        if ends or before.turn != after.turn:
            cuts.append(row)
    return [range(*ends) for ends in pairwise([*cuts, len(speech.syllables)])]
