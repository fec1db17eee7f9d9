"""Dependency trees for the words: from the user's parse, from spaCy, or from chunks."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from typing import Any, Protocol

from prosody_studio.annotation.speech import Syntax, Token, Word
from prosody_studio.errors import ProsodyError
from prosody_studio.language.matching import match
from prosody_studio.language.punctuation import SENTENCE_ENDS, mark_in

_FRENCH = "fr_core_news_sm"
_ELISION = re.compile(r"\b(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)'", re.IGNORECASE)
_ENCLITIC = re.compile(
    r"-(?:t|ce|je|tu|ils?|elles?|on|nous|vous|moi|toi|lui|les?|la|en|y|là|ci)(?=-|$)"
)
_LONGEST_TEXT = 400
"""Words given to spaCy at a time; its memory grows with the length of a text."""


class Parsed(Protocol):
    """A word of a parsed sentence. `head` counts from 0 within the sentence; a root has -1."""

    @property
    def form(self) -> str: ...
    @property
    def surface(self) -> str: ...
    @property
    def tag(self) -> str: ...
    @property
    def head(self) -> int: ...
    @property
    def relation(self) -> str: ...
    @property
    def begin_ms(self) -> float | None: ...


def from_sentences(words: Sequence[Word], sentences: Iterable[Sequence[Parsed]]) -> Syntax:
    """Lay a parse over the words, by spelling. Its times only say in which order it was spoken."""
    tokens: list[Token] = []
    surfaces: list[str] = []
    times: list[float] = []
    for number, rows in enumerate(sentences):
        kept = [i for i, row in enumerate(rows) if row.tag != "PUNCT"]
        places = {i: len(tokens) + k for k, i in enumerate(kept)}
        clock = next((row.begin_ms for row in rows if row.begin_ms is not None), None)
        for i, row in enumerate(rows):
            if i in places:
                tokens.append(
                    Token(row.form, row.tag, places.get(row.head, -1), row.relation, number)
                )
                is_rest = i > 0 and row.surface != row.form and rows[i - 1].surface == row.surface
                surfaces.append("" if is_rest else row.surface)
                clock = row.begin_ms if row.begin_ms is not None else clock
                times.append(clock if clock is not None else max(times[-1:], default=0))
            elif tokens:
                mark = mark_in(tokens[-1].punctuation + row.form)
                tokens[-1] = tokens[-1]._replace(punctuation=mark)
    order = sorted(range(len(tokens)), key=times.__getitem__)
    matched = match([word.text for word in words], [surfaces[i] for i in order])
    of_word = []
    for found in matched:
        own = [order[k] for k in found]
        while own and own[-1] + 1 < len(tokens) and not surfaces[own[-1] + 1]:
            own.append(own[-1] + 1)
        of_word.append(tuple(own))
    return Syntax(tuple(_without_cycles(tokens)), tuple(of_word), "CoNLL-U")


def _without_cycles(tokens: list[Token]) -> list[Token]:
    """A parse corrected by hand may loop; the loop is cut where it closes."""
    rooted: set[int] = {-1}
    for start in range(len(tokens)):
        path, place = {start}, start
        while (head := tokens[place].head) not in rooted:
            if head in path:
                tokens[place] = tokens[place]._replace(head=-1)
                break
            path.add(place := head)
        rooted |= path
    return tokens


def from_spacy(words: Sequence[Word], pipeline: str) -> Syntax:
    """Parse each turn, or each sentence where there is punctuation. Pauses play no part."""
    tokens: list[Token] = []
    of_word: list[tuple[int, ...]] = []
    passages, parser = _passages(words), _pipeline(pipeline)
    prepared = [_document(parser, pipeline, passage) for passage in passages]
    documents = parser.pipe((document for document, _ in prepared), batch_size=8)
    sentence = -1
    for passage, (_, owners), document in zip(passages, prepared, documents, strict=True):
        own: list[list[int]] = [[] for _ in passage]
        kept = [token for token in document if any(c.isalnum() for c in token.text)]
        places = {token.i: len(tokens) + k for k, token in enumerate(kept)}
        opening = -1
        for token in kept:
            if opening < 0 or (not passage[-1].punctuation and token.sent.start != opening):
                sentence, opening = sentence + 1, token.sent.start
            own[owners[token.i]].append(len(tokens))
            head = -1 if token.head.i == token.i else places.get(token.head.i, -1)
            tokens.append(Token(token.text, token.pos_, head, token.dep_.lower(), sentence))
        of_word += map(tuple, own)
    return Syntax(tuple(tokens), tuple(of_word), "spaCy")


def _passages(words: Sequence[Word]) -> list[list[Word]]:
    passages: list[list[Word]] = []
    for _, turn in groupby(words, key=lambda word: word.turn):
        passages.append([])
        for word in turn:
            last = passages[-1]
            if last and (last[-1].punctuation in SENTENCE_ENDS or len(last) >= _LONGEST_TEXT):
                passages.append([])
            passages[-1].append(word)
    return passages


def _document(parser: Any, pipeline: str, words: Sequence[Word]) -> tuple[Any, list[int]]:
    """The words as tokens of ordinary text, and the word that each token comes from."""
    from spacy.tokens import Doc

    forms: list[str] = []
    owners: list[int] = []
    for index, word in enumerate(words):
        text = " ".join(word.text.replace("_", " ").replace("’", "'").split())[:100]
        text = text.lower() if text.isupper() else text
        if not index and words[-1].punctuation:
            text = text[:1].upper() + text[1:]
        if pipeline == _FRENCH:
            own = _ENCLITIC.sub(r" \g<0>", _ELISION.sub(r"\g<0> ", text)).split()
        else:
            own = [token.text for token in parser.tokenizer(text)]
        forms += own + list(word.punctuation)
        owners += [index] * (len(forms) - len(owners))
    spaces = [
        not (a.endswith("'") or b[0] in "-,.")
        for a, b in zip(forms, [*forms[1:], "."], strict=False)
    ]
    return Doc(parser.vocab, forms, spaces), owners


@cache
def _pipeline(name: str) -> Any:
    import spacy

    # spaCy's French tokenizer takes seconds to compile, and aligned words hardly need one.
    lean = {"config": {"nlp": {"lang": "xx"}}} if name == _FRENCH else {}
    try:
        pipeline = spacy.load(
            name, exclude=["ner", "lemmatizer", *(["tokenizer"] if lean else [])], **lean
        )
    except OSError as error:
        raise ProsodyError(
            f"the spaCy pipeline {name!r} is not installed; run: python -m spacy download {name}"
        ) from error
    if not pipeline.has_pipe("parser"):
        raise ProsodyError(f"the spaCy pipeline {name!r} has no dependency parser")
    return pipeline
