"""Reading a recording's tiers, transcript and parse as speech with syntax."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from prosody_studio.annotation.speech import Speech, Syntax, Word
from prosody_studio.annotation.tiers import Tier
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.roles import TierSet
from prosody_studio.formats.conllu import read_conllu
from prosody_studio.formats.praat import readable
from prosody_studio.language import syntax
from prosody_studio.language.chunking import chink_and_chunk
from prosody_studio.language.lexicon import UNDETERMINED, detect_language
from prosody_studio.language.punctuation import restored
from prosody_studio.language.segmentation import read_words, segment, spoken
from prosody_studio.reading.job import Job

_LEAST_MATCHED = 0.3
"""A parse that has fewer of the words than this is of some other text."""


def role_tiers(document: Document, tiers: TierSet) -> dict[str, Tier]:
    """The tiers by role, with Praat's trigraphs read as characters."""
    found = {role: document.tier(key) for role, key in tiers.keys.items()}
    for role, tier in found.items():
        if any("\\" in entry.label for entry in tier.entries):
            entries = tuple(e._replace(label=readable(e.label)) for e in tier.entries)
            found[role] = replace(tier, entries=entries)
    return found


def read_speech(
    tiers: Mapping[str, Tier],
    transcript: Callable[[], str],
    language: str,
    turns: Tier,
    prefix: str,
) -> Speech:
    words = read_words(tiers.get("words"))
    if not any(word.punctuation for word in words):
        words = restored(words, transcript())
    speech = segment(words, tiers.get("syllables"), spoken(tiers.get("phones")), language)
    return replace(speech, words=tuple(_in_turns(speech.words, turns, prefix)), prefix=prefix)


def _in_turns(words: tuple[Word, ...], turns: Tier, prefix: str) -> list[Word]:
    """With a set of tiers each, a turn ends only if the speaker stops while another talks."""
    if not turns.entries:
        return list(words)
    placed: list[Word] = []
    earlier = -1
    for word in words:
        index = int(turns.starts[1:].searchsorted((word.start + word.end) / 2, "right"))
        goes_on = placed and (index == earlier or (prefix and word.start <= placed[-1].end))
        turn = placed[-1].turn + (not goes_on) if placed else 0
        placed.append(word._replace(turn=turn, speaker=prefix or turns.entries[index].label))
        earlier = index
    return placed


def find_language(
    tiers: Mapping[str, Tier], transcript: Callable[[], str], neighbours: Callable[[], str]
) -> str:
    """From the recording; else, for one too short to tell, from its neighbours."""
    words = first_labels(tiers.get("words")) or [transcript()]
    found = detect_language(words, first_labels(tiers.get("phones")))
    is_short = sum(len(word.split()) for word in words) < 30
    if is_short and (usual := neighbours()) != UNDETERMINED:
        return usual if found not in ("fr", "en", "zh") else found
    return found


def first_labels(tier: Tier | None) -> list[str]:
    return [entry.label for entry in spoken(tier)[:3000]]


def parse(speech: Speech, job: Job, remarks: list[str]) -> tuple[Speech, Syntax]:
    """The syntax, and the speech with the parse's punctuation if it had none."""
    options, words = job.options, speech.words
    path = None if options.ignore_conllu else job.recording.path("conllu")
    if path and speech.has_words:
        given = syntax.from_sentences(words, read_conllu(path, options.encoding))
        if sum(map(bool, given.of_word)) >= _LEAST_MATCHED * len(words):
            return speech if speech.punctuated else _punctuated(speech, given), given
        remarks.append(f"{path.name} does not match the words, and is not used")
    pipeline = options.parser or syntax.DEFAULT_PIPELINES.get(speech.language, "none")
    if pipeline == "none" or not speech.has_words:
        return speech, chink_and_chunk(words, speech.language)
    return speech, syntax.from_spacy(words, pipeline)


def _punctuated(speech: Speech, given: Syntax) -> Speech:
    marks = (given.tokens[own[-1]].punctuation if own else "" for own in given.of_word)
    words = (
        word._replace(punctuation=mark) for word, mark in zip(speech.words, marks, strict=True)
    )
    return replace(speech, words=tuple(words))
