"""Grouping phones into syllables: each nucleus takes the longest onset that the language allows."""

from collections.abc import Sequence
from itertools import pairwise

from prosody_studio.language.alphabets import Manner, Sound

_ENGLISH_CLUSTERS = frozenset(
    """pl bl kl ɡl fl sl pr br tr dr kr ɡr fr θr ʃr tw dw kw ɡw sw θw pj bj kj ɡj fj vj mj hj
    sp st sk sm sn sf spl spr str skr skw skl spj skj""".split()
)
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
        if boundaries and language != "fr":
            starts.append(boundaries[0])
        else:
            starts.append(next(p for p in places if _is_onset(sounds[p:right], language)))
    return [range(*ends) for ends in pairwise([*starts, len(sounds)])] if sounds else []


def _is_onset(cluster: Sequence[Sound], language: str) -> bool:
    spelled = "".join(sound.symbol for sound in cluster).translate(_PLAIN)
    if len(cluster) <= 1:
        return spelled != "ŋ"
    if language == "en":
        return spelled in _ENGLISH_CLUSTERS
    if language == "fr":
        if cluster[-1].manner == Manner.GLIDE:
            return cluster[-2].manner != Manner.GLIDE and _is_onset(cluster[:-1], language)
        is_muta_cum_liquida = len(spelled) == 2 and spelled[0] in "pbtdkɡfv" and spelled[1] in "lr"
        return is_muta_cum_liquida and spelled not in ("tl", "dl")
    # Sonority must rise by two steps or more towards the nucleus.
    return all(after.manner - before.manner >= 2 for before, after in pairwise(cluster))
