"""A draft alignment by Praat: the text is synthesised, and the recording is warped onto that."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from prosody_studio.annotation.tiers import Interval
from prosody_studio.annotation.tracks import Audio
from prosody_studio.formats import praat
from prosody_studio.formats.textgrid import from_praat
from prosody_studio.language.profiles import profile
from prosody_studio.language.punctuation import split_mark
from prosody_studio.language.spelling import pieces

LONGEST_SECONDS = 60
"""The warping takes time and memory with the square of the length."""
_SHORTEST_PAUSE = 0.12


def align(audio: Audio, text: str, language: str) -> tuple[list[Interval], list[Interval]]:
    """Words, and phones in IPA, without the pauses."""
    # eSpeak would take brackets for phoneme codes, and angle brackets for markup.
    text = " ".join(text.translate(str.maketrans("[]<>\\", "     ")).split())
    sound = praat.to_sound(Audio(audio.samples, audio.rate))
    voice = praat.call("Create SpeechSynthesizer", profile(language).voice, "Female1")
    praat.call(voice, "Speech output settings", audio.rate, 0.01, 1, 1, 175, "IPA")
    script = praat.call(sound, "To TextGrid", "text", "")
    praat.call(script, "Set interval text", 1, 1, text)
    aligned = from_praat(
        praat.call([voice, sound, script], "To TextGrid (align)", 1, 1, 1, -35, 0.1, 0.1)
    )
    words, phones = tidied(*(tier.entries for tier in aligned.tiers[-2:]))
    words = _whole_numbers([w._replace(label=split_mark(w.label)[0]) for w in words], text)
    return _shifted(words, audio), _shifted(phones, audio)


def _whole_numbers(words: list[Interval], text: str) -> list[Interval]:
    """The synthesiser cuts a number wherever it starts another word of its name."""
    numbers, joined_up = re.findall(r"\d+", text), list[Interval]()
    for word in words:
        last = joined_up[-1].label if joined_up else ""
        both = last + word.label
        if (
            last
            and both.isdigit()
            and last not in numbers
            and any(n.startswith(both) for n in numbers)
        ):
            joined_up[-1] = Interval(joined_up[-1].start, word.end, both)
        else:
            joined_up.append(word)
    return joined_up


def tidied(
    words: Sequence[Interval], phones: Sequence[Interval]
) -> tuple[list[Interval], list[Interval]]:
    """The synthesiser's tiers as an aligner would give them: words start and end with phones."""
    words = [word for word in words if pieces(word.label)]
    sounds = [
        p._replace(label=p.label.strip(" -"))
        for p in phones
        if p.label.strip(" -_:") and p.duration > 0
    ]
    for index, (phone, following) in enumerate(pairwise(sounds)):
        if phone.label == "y" and following.label == "i":  # The glide of French "nuit".
            phone = phone._replace(label="ɥ")
        is_gap = following.start < phone.end + _SHORTEST_PAUSE
        sounds[index] = phone._replace(end=following.start) if is_gap else phone
    found: list[Interval] = []
    for word, own in groupby(
        sounds if words else (),
        key=lambda p: min(words, key=lambda w: max(w.start - p.start, p.start - w.end + 1e-6)),
    ):
        found += _apart(word.label, list(own))
    return found, sounds


def _apart(label: str, phones: list[Interval]) -> list[Interval]:
    """eSpeak says "of the" as one word; its phones are shared out by the lengths of the spellings."""
    parts = label.split()
    if len(parts) > len(phones) or not all(map(pieces, parts)):
        parts = [label.strip()]
    found, first = [], 0
    for number, part in enumerate(parts, 1):
        share = round(len(phones) * len("".join(parts[:number])) / len("".join(parts)))
        last = min(max(share, first + 1), len(phones) - len(parts) + number)
        found.append(Interval(phones[first].start, phones[last - 1].end, part))
        first = last
    return found


def _shifted(intervals: list[Interval], audio: Audio) -> list[Interval]:
    return [
        Interval(round(a + audio.start, 4), round(b + audio.start, 4), label)
        for a, b, label in intervals
    ]
