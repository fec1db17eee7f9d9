"""Functions for speech that has no function tiers, from its text (section 1.1).

DC, QS, EX   modality of a statement, a question, an exclamation
DG, DD       a dependent before its governor, and after it
IT           two dependents of one governor
ID           two units with punctuation between them, or with no link
XX           clitics and the word that they lean on
WB           the boundary of two words in one chunk
ST           a stressed syllable of a content word, and the syllables up to the next
C0 to C5     a lexical tone, and the next syllable
FM, Fm, P    on request, the events
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.event_labels import LABELS, MINOR, PROMINENCE
from prosody_studio.annotation.speech import Manner, Speech, Syntax
from prosody_studio.annotation.tiers import Interval
from prosody_studio.annotation.tracks import Ints
from prosody_studio.language.chunking import FUNCTION_CLASSES, chunk_heads
from prosody_studio.language.utterances import utterances
from prosody_studio.sfc.scopes import Levels, Scope, in_levels

MODALITIES = {"?": "QS", "!": "EX"}
STATEMENT = "DC"
FUNCTION_NAMES = {
    "DC": "statement",
    "QS": "question",
    "EX": "exclamation",
    "DG": "left dependency",
    "DD": "right dependency",
    "IT": "interdependency",
    "ID": "independence",
    "XX": "clitic",
    "WB": "word boundary",
    "ST": "stress",
    "FM": "major break",
    "Fm": "minor break",
    "P": "prominence",
    **{f"C{tone}": f"tone {tone}" for tone in range(6)},
}


DERIVED = {*FUNCTION_NAMES, "voiced onset", "voiceless onset", "high vowel", "low vowel"}


class _Chunk(NamedTuple):
    start: int
    end: int
    governor: int
    """Among the chunks of the utterance; -1 if there is none."""


def derive(speech: Speech, syntax: Syntax, events: Ints | None = None) -> Levels:
    heads = chunk_heads(syntax.tokens)
    tokens, is_clitic = _tokens(speech, syntax)
    marks = [
        speech.words[s.word].punctuation * last
        for s, last in zip(speech.syllables, speech.ends_word.tolist(), strict=True)
    ]
    families: dict[str, list[Scope]] = defaultdict(list)
    for rows in utterances(speech):
        families["modality"].append(
            Scope(MODALITIES.get(marks[rows[-1]], STATEMENT), rows.start, rows.stop, rows.stop)
        )
        chunks = _chunks(rows, tokens, marks, heads, syntax)
        families["syntax"] += _links(chunks, marks) if speech.has_words else ()
        for chunk in chunks:
            families["clitics"] += _inside(chunk, speech, is_clitic)
        families["stress"] += _feet(rows, speech, is_clitic, marks)
        families["tone"] += (
            Scope(f"C{tone}", row, row + 1, row + 1 if marks[row] else min(row + 2, rows.stop))
            for row in rows
            if (tone := speech.syllables[row].tone)
        )
        families["events"] += _events(rows, events) if events is not None else ()
    return {
        name: level
        for family, scopes in families.items()
        for name, level in in_levels(family, scopes).items()
    }


def _tokens(speech: Speech, syntax: Syntax) -> tuple[list[int], list[bool]]:
    """Of each syllable: its token or -1, and whether that is a function word."""
    of_word = [own[-1] if own else -1 for own in syntax.of_word]
    tokens = [of_word[syllable.word] for syllable in speech.syllables]
    return tokens, [t >= 0 and syntax.tokens[t].tag in FUNCTION_CLASSES for t in tokens]


def labelled(speech: Speech, syntax: Syntax, entries: Iterable[Interval]) -> list[Scope]:
    """Each label over the syllables whose middle it holds, or else over the one that it lies in.

    A tune turns on its nucleus, so the anchor follows the last stressed syllable of a content word.
    """
    is_clitic, scopes = _tokens(speech, syntax)[1], []
    for entry in entries:
        start, end = speech.middles.searchsorted([entry.start, entry.end]).tolist()
        if start == end:
            start = int(speech.ends.searchsorted(entry.middle))
            end = start + int(start < len(is_clitic) and speech.starts[start] <= entry.middle)
        stressed = (
            row + 1
            for row in range(start, end)
            if speech.syllables[row].stress == 1 and not is_clitic[row]
        )
        scopes += [Scope(entry.label, start, max(stressed, default=end), end)] * (end > start)
    return scopes


def _chunks(
    rows: range, tokens: list[int], marks: list[str], heads: list[int], syntax: Syntax
) -> list[_Chunk]:
    head_of = {row: heads[tokens[row]] if tokens[row] >= 0 else -1 for row in rows}
    cuts = [row for row in rows[1:] if head_of[row] != head_of[row - 1] or marks[row - 1]]
    spans = list(pairwise([rows.start, *cuts, rows.stop]))
    numbers = {
        head_of[start]: number for number, (start, _) in enumerate(spans) if head_of[start] >= 0
    }
    chunks = []
    for number, (start, end) in enumerate(spans):
        governor = syntax.tokens[head_of[start]].head if head_of[start] >= 0 else -1
        while governor >= 0 and numbers.get(heads[governor], number) == number:
            governor = syntax.tokens[governor].head
        chunks.append(_Chunk(start, end, numbers[heads[governor]] if governor >= 0 else -1))
    return chunks


def _links(chunks: list[_Chunk], marks: list[str]) -> Iterator[Scope]:
    """Cut at punctuation, then between each head and the subtrees of its dependents, top down."""
    pending = [list(range(len(chunks)))]
    while pending:
        members = pending.pop(0)
        cuts = [i for i in range(1, len(members)) if marks[chunks[members[i]].start - 1]]
        if cuts:
            units = [members[a:b] for a, b in pairwise([0, *cuts, len(members)])]
            functions = ["ID"] * len(cuts)
        else:
            units, functions = _around_head(chunks, members)
        for function, (left, right) in zip(functions, pairwise(units), strict=True):
            yield Scope(
                function, chunks[left[0]].start, chunks[right[0]].start, chunks[right[-1]].end
            )
        pending += [unit for unit in units if len(unit) > 1]


def _around_head(chunks: list[_Chunk], members: list[int]) -> tuple[list[list[int]], list[str]]:
    """The members as adjacent units, and the function between each two."""
    inside = set(members)

    def ancestry(member: int) -> list[int]:
        line = [member]
        while (governor := chunks[line[-1]].governor) in inside and governor not in line:
            line.append(governor)
        return line

    lines = {member: ancestry(member) for member in members}
    if len({line[-1] for line in lines.values()}) > 1:
        units = [list(run) for _, run in groupby(members, key=lambda member: lines[member][-1])]
        return units, ["IT"] * (len(units) - 1)
    head = lines[members[0]][-1]
    units = [list(run) for _, run in groupby(members, key=lambda member: lines[member][-2:][0])]
    return units, [
        "DG" if right == [head] else "DD" if left == [head] else "IT"
        for left, right in pairwise(units)
    ]


def _inside(chunk: _Chunk, speech: Speech, is_clitic: list[bool]) -> Iterator[Scope]:
    """The words of a chunk, with a run of clitics as one."""
    rows = range(chunk.start + 1, chunk.end)
    cuts = [
        row
        for row in rows
        if speech.ends_word[row - 1] and not (is_clitic[row - 1] and is_clitic[row])
    ]
    edges = [chunk.start, *cuts, chunk.end]
    for start, anchor, end in zip(edges, edges[1:], edges[2:], strict=False):
        yield Scope("XX" if is_clitic[start] else "WB", start, anchor, end)


def _feet(rows: range, speech: Speech, is_clitic: list[bool], marks: list[str]) -> Iterator[Scope]:
    stressed = [row for row in rows if speech.syllables[row].stress == 1 and not is_clitic[row]]
    for row, following in zip(stressed, [*stressed[1:], rows.stop], strict=False):
        end = next((later + 1 for later in range(row, following) if marks[later]), following)
        yield Scope("ST", row, row + 1, end)


def _events(rows: range, events: Ints) -> Iterator[Scope]:
    """A break closes the phrase before it; a prominence bears on its syllable and the next."""
    start = rows.start
    for row in (rows.start + np.flatnonzero(events[rows.start : rows.stop] > 0)).tolist():
        if events[row] >= MINOR:
            yield Scope(LABELS[events[row]], start, row + 1, row + 1)
            start = row + 1
        else:
            yield Scope(LABELS[PROMINENCE], row, row + 1, min(row + 2, rows.stop))


def segmental(speech: Speech) -> list[Scope]:
    """What the phones do to the nucleus: F0 starts high after a voiceless consonant, and so on.

    This is microprosody and no function, but it is in the skeleton all the same. With generators
    of its own it is predicted from the text, and stays out of the functional contours.
    """
    scopes = []
    for row, syllable in enumerate(speech.syllables):
        if syllable.nucleus is None or (vowel := speech.nucleus_sound(syllable)) is None:
            continue
        before, height = speech.sounds[max(syllable.nucleus - 1, 0)], vowel.symbol[:1]
        if before.manner <= Manner.FRICATIVE and before.symbol and not before.estimated:
            voicing = "voiceless" if before.symbol[0] in "ptkcqfsʃθhxçχʂɕ" else "voiced"
            scopes.append(Scope(f"{voicing} onset", row, row + 1, row + 1))
        for name, symbols in (("high vowel", "iyuɪʊʏɨʉɯ"), ("low vowel", "aɑæɐɒ")):
            if height and height in symbols:
                scopes.append(Scope(name, row, row + 1, row + 1))
    return scopes
