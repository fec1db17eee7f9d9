"""Make `sample_corpus/`: our sentences in Praat's synthetic voice, with a melody made by rule."""

import re
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
import soundfile

from prosody_studio.annotation.spline import sampled
from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.annotation.tracks import Track, hertz
from prosody_studio.formats import praat
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.formats.textgrid import parse_textgrid, write_textgrid
from prosody_studio.language.alphabets import read_phone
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
    data = praat.object_text(made["TextGrid"])
    grid, _ = parse_textgrid(data.decode("utf-8" if data.isascii() else "utf-16"), HERE)
    audio = praat.from_sound(made["Sound"])
    lead = np.zeros(round(LEAD_SECONDS * RATE), dtype=np.float32)
    sound = praat.to_sound(type(audio)(np.concatenate([lead, audio.samples]), RATE))

    def shifted(tier):
        times = [[round(t + LEAD_SECONDS, 4) for t in entry[:2]] for entry in tier.entries]
        spans = [
            Interval(*t, e.label.strip(" -")) for t, e in zip(times, tier.entries, strict=True)
        ]
        return [span for span in spans if span.label and span.duration > 0]

    phones = tidied(shifted(grid.find("phoneme")))
    return sound, aligned_words(text, shifted(grid.find("word")), phones), phones


def tidied(phones):
    """eSpeak writes the glide of "nuit" as a vowel, and leaves a short gap before some vowels."""
    for index, (phone, following) in enumerate(pairwise(phones)):
        if phone.label == "y" and following.label == "i":
            phone = phone._replace(label="ɥ")
        if following.start < phone.end + 0.12:
            phone = phone._replace(end=following.start)
        phones[index] = phone
    return phones


def aligned_words(text, spoken, phones):
    """The synthesiser's words, with their edges moved onto phone boundaries."""
    owners = [min(spoken, key=lambda w: max(w.start - p.middle, p.middle - w.end)) for p in phones]
    words = []
    for word, pairs in groupby(zip(owners, phones, strict=True), key=lambda pair: pair[0]):
        own = [phone for _, phone in pairs]
        words.append(Interval(own[0].start, own[-1].end, word.label))
    if re.findall(r"\w+", " ".join(word.label for word in words)) != re.findall(r"\w+", text):
        raise SystemExit(f"the synthesiser's words differ from: {text}\n{[w.label for w in words]}")
    return words


def syllables_of(phones):
    stretches = [[phones[0]]]
    for phone in phones[1:]:
        if phone.start > stretches[-1][-1].end:
            stretches.append([])
        stretches[-1].append(phone)
    syllables = []
    for stretch in stretches:
        sounds = [read_phone(phone.label, "ipa") for phone in stretch]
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
