"""Make `sample_corpus/`: our sentences in Praat's synthetic voice, with a melody made by rule."""

from pathlib import Path

import numpy as np
import soundfile

from prosody_studio.annotation.spline import sampled
from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.annotation.tracks import Audio, Track, hertz
from prosody_studio.formats import praat
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.formats.textgrid import from_praat, write_textgrid
from prosody_studio.language.alignment import tidied
from prosody_studio.language.phone_sets import PhoneSet
from prosody_studio.language.spelling import pieces
from prosody_studio.language.syllabification import syllabify

HERE = Path(__file__).resolve().parent
FOLDER = HERE.parent / "sample_corpus"
RATE = 16_000
KEY_HZ = 195
LEAD_SECONDS = 0.2
ENDINGS = {".": (-1, -5.5), ",": (0, 6.5), "?": (0, 10), "!": (8, -3)}
"""Semitones from the key before and on the last syllable of a clause."""


def speak(text):
    """The sound, and its words and phones."""
    voice = praat.call("Create SpeechSynthesizer", "French (France)", "Female2")
    praat.call(voice, "Speech output settings", RATE, 0.0, 1, 1, 138, "IPA")
    made = {item.class_name: item for item in praat.call(voice, "To Sound", text, "yes")}
    audio = praat.from_sound(made["Sound"])
    lead = np.zeros(round(LEAD_SECONDS * RATE), dtype=np.float32)
    sound = praat.to_sound(Audio(np.concatenate([lead, audio.samples]), RATE))
    words, phones = (
        [
            Interval(round(a + LEAD_SECONDS, 4), round(b + LEAD_SECONDS, 4), label)
            for a, b, label in tier
        ]
        for tier in tidied(*(tier.entries for tier in from_praat(made["TextGrid"]).tiers[-2:]))
    )
    if pieces(" ".join(word.label for word in words)) != pieces(text):
        raise SystemExit(f"the synthesiser's words differ from: {text}")
    return sound, words, phones


def syllables_of(phones):
    stretches = [[phones[0]]]
    for phone in phones[1:]:
        if phone.start > stretches[-1][-1].end:
            stretches.append([])
        stretches[-1].append(phone)
    syllables = []
    for stretch in stretches:
        sounds = [PhoneSet("ipa").read(phone.label) for phone in stretch]
        for members in syllabify(sounds, [False] * len(sounds), "fr"):
            own = [stretch[i] for i in members]
            syllables.append(Interval(own[0].start, own[-1].end, "".join(p.label for p in own)))
    return syllables


def melody(words, syllables, random):
    """Rises on content words over a falling line, and an ending for each punctuation mark."""
    targets = {words[0].start: -1.0}
    accents = 0
    for word in words:
        own = [s for s in syllables if word.start <= s.middle < word.end]
        mark = word.label[-1]
        if not own or (mark not in ENDINGS and len(word.label) < 5):
            continue
        low, high = ENDINGS.get(mark, (-1.5 - 0.4 * accents, 5 - 0.9 * accents))
        accents = 0 if mark in ".?!" else min(accents + 1, 4)
        if own[-1].start - 0.05 > max(targets) + 0.08:
            targets[own[-1].start - 0.05] = low + random.normal(0, 0.5)
        targets[own[-1].start + 0.7 * own[-1].duration] = high + random.normal(0, 0.7)
    return Track(np.array(list(targets)), hertz(np.array(list(targets.values())), KEY_HZ))


def main():
    random = np.random.default_rng(0)
    sentences = (HERE / "sample_sentences.txt").read_text(encoding="utf-8").splitlines()
    for number, text in enumerate(sentences, 1):
        name = FOLDER / ("passage" if number == len(sentences) else f"{number:02}")
        sound, words, phones = speak(text)
        syllables = syllables_of(phones)
        curve = sampled(melody(words, syllables, random), 0, sound.xmax)
        pitch = praat.text_object(format_real_tier(curve, "PitchTier", 0, sound.xmax))
        manipulation = praat.call(sound, "To Manipulation", 0.01, 100, 400)
        praat.call([manipulation, pitch], "Replace pitch tier")
        samples = praat.from_sound(
            praat.call(manipulation, "Get resynthesis (overlap-add)")
        ).samples
        soundfile.write(name.with_suffix(".flac"), 0.8 * samples / np.abs(samples).max(), RATE)
        bare = [word._replace(label=word.label.strip(" .,?!").lower()) for word in words]
        tiers = {"words": bare, "syllables": syllables, "phones": phones}
        end = len(samples) / RATE
        grid = TextGrid(0, end, tuple(gapless_tier(n, 0, end, e) for n, e in tiers.items()))
        write_textgrid(grid, name.with_suffix(".TextGrid"))
        name.with_suffix(".txt").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
