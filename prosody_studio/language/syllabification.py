"""Grouping phones into syllables: each nucleus takes the longest onset that the language allows."""

import re
from collections.abc import Sequence
from itertools import pairwise

from prosody_studio.annotation.speech import Manner, Sound
from prosody_studio.language.profiles import UNDETERMINED, profile
from prosody_studio.language.spelling import nucleus_letters, spelled_syllables

_PLAIN = str.maketrans("ɹɾɻʁʀɫʎcɟ", "rrrrrllkɡ")


def syllabify(sounds: Sequence[Sound], word_starts: Sequence[bool], language: str) -> list[range]:
    """The syllables of a stretch between pauses, as ranges of its phones.

    French syllables run across words (liaison, enchaînement). Elsewhere a word boundary between
    two nuclei is a syllable boundary. A stretch with no nucleus is one syllable.
    """
    nuclei = [index for index, sound in enumerate(sounds) if sound.syllabic]
    starts = [0]
    for left, right in pairwise(nuclei):
        places = range(left + 1, right + 1)
        boundaries = [place for place in places if word_starts[place]]
        if boundaries and not profile(language).syllables_cross_words:
            starts.append(boundaries[0])
        else:
            starts.append(next(p for p in places if _is_onset(sounds[p:right], language)))
    return [range(*ends) for ends in pairwise([*starts, len(sounds)])] if sounds else []


def _is_onset(cluster: Sequence[Sound], language: str) -> bool:
    spelled = "".join(sound.symbol for sound in cluster).translate(_PLAIN)
    if any(sound.manner == Manner.VOWEL for sound in cluster):
        return False  # The second letter of a vowel.
    if len(cluster) <= 1:
        return spelled not in ("ŋ", "ɴ")
    if onsets := profile(language).onsets:
        return spelled in onsets.split()
    if language == "fr":
        if cluster[-1].manner == Manner.GLIDE:
            return cluster[-2].manner != Manner.GLIDE and _is_onset(cluster[:-1], language)
        is_muta_cum_liquida = len(spelled) == 2 and spelled[0] in "pbtdkɡfv" and spelled[1] in "lr"
        return is_muta_cum_liquida and spelled not in ("tl", "dl")
    # Sonority must rise by two steps or more towards the nucleus.
    return all(after.manner - before.manner >= 2 for before, after in pairwise(cluster))


def as_in_word(sounds: Sequence[Sound], text: str, language: str) -> list[Sound]:
    """Which of a word's sounds are nuclei, where their labels do not say. The spelling has a vote."""
    known, found = profile(language), list(sounds)
    spelled = spelled_syllables(text, language) if text else None

    def nuclei() -> int:
        return sum(sound.syllabic for sound in found)

    has_r = known.vocalic_r or (
        language == UNDETERMINED and re.search("[aeiouäöü]h?r", text.lower())
    )
    for index in range(1, len(found)) if has_r else ():
        before = found[index - 1]
        is_r = found[index].symbol == "ɐ" and before.manner == Manner.VOWEL
        if is_r and (nuclei() > spelled if spelled else len(before.symbol) == 1):
            found[index] = found[index]._replace(manner=Manner.GLIDE, syllabic=False)
    for index in () if known.syllables_cross_words else reversed(range(1, len(found))):
        before, sound, after = found[index - 1], found[index], found[index + 1 : index + 2]
        is_peak = (
            sound.manner in (Manner.NASAL, Manner.LIQUID)
            and not before.syllabic
            and before.manner <= min(sound.manner, Manner.NASAL)
            and not any(each.syllabic or each.manner > sound.manner for each in after)
        )
        is_short = nuclei() < max(spelled, 1) if spelled is not None else known.vocalic_r
        if is_peak and is_short:
            found[index] = sound._replace(syllabic=True)
    return found


def as_letters(sounds: Sequence[Sound], letters: Sequence[str], language: str) -> list[Sound]:
    """Of the letters of one word, the first of each vowel that is said is a nucleus."""
    text = "".join(letter.lower()[0] for letter in letters)
    spans = nucleus_letters(text, language)
    firsts, inside = {start for start, _ in spans}, {i for a, b in spans for i in range(a, b)}
    return [
        sound._replace(
            syllabic=index in firsts,
            manner=Manner.VOWEL if index in inside else min(sound.manner, Manner.GLIDE),
        )
        for index, sound in enumerate(sounds)
    ]
