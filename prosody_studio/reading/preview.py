"""The start of a recording as it is read under some settings, for judging them by eye."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from prosody_studio.corpus.document import Document
from prosody_studio.corpus.roles import find_roles
from prosody_studio.errors import ProsodyError
from prosody_studio.language.phone_sets import bare
from prosody_studio.language.segmentation import segment
from prosody_studio.reading.job import Options
from prosody_studio.reading.speech import AlignedTiers, role_tiers

_ENTRIES = 600
_WORDS = 30


def preview(document: Document, options: Options, language: str) -> str:
    try:
        sets = find_roles(document.tiers, options.tiers, options.conventions)
    except ProsodyError as error:
        return str(error)
    parts = []
    for own in sets:
        tiers = role_tiers(document, own)
        until = min((t.entries[:_ENTRIES][-1].end for t in tiers.values() if t.entries), default=0)
        short = {
            role: replace(t, entries=tuple(t.between(t.start, until))) for role, t in tiers.items()
        }
        lines = _lines(AlignedTiers(short, options.conventions), language)
        parts.append("\n".join([own.speaker] * bool(own.speaker) + list(lines)))
    return "\n\n".join(parts)


def _lines(aligned: AlignedTiers, language: str) -> Iterator[str]:
    speech = segment(aligned.words, aligned.tiers.get("syllables"), aligned.phones, language)
    if not speech.syllables:
        yield "There are no words, syllables or phones."
    elif speech.origin == "words":
        yield "Words, whose syllables will be looked for in the sound:"
        yield " ".join(word.text for word in speech.words[:_WORDS])
    else:
        own = ([s.label for s in speech.syllables if s.word == index] for index in range(_WORDS))
        pairs = zip(speech.words, own, strict=False)
        yield "   ".join(f"{word.text} [{' · '.join(labels)}]".strip() for word, labels in pairs)
    if phone_set := aligned.phone_set:
        labels = {bare(label) for _, own in aligned.pronounced for label in own}
        pauses = set(filter(phone_set.is_pause, labels))
        said = {x for x in labels - pauses if not aligned.conventions.is_unknown_phone(x)}
        vowels = {label for label in said if phone_set.read(label).syllabic}
        yield f"\nPhone set: {phone_set.name}"
        yield from _listed("Vowels", vowels)
        yield from _listed("Consonants", said - vowels)
        yield from _listed("Pauses", pauses)
        yield from _listed(
            "Guessed from their letters", (x for x in said if not phone_set.knows(x))
        )


def _listed(title: str, labels: Iterable[str]) -> list[str]:
    return [f"{title}: {text}"] if (text := " ".join(sorted(labels))) else []
