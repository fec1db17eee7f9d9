"""Chunks: found by chink-and-chunk where there is no parser, and read off any dependency tree."""

from collections.abc import Sequence

from prosody_studio.annotation.speech import Syntax, Token, Word
from prosody_studio.language.profiles import profile
from prosody_studio.language.punctuation import SENTENCE_ENDS
from prosody_studio.language.spelling import pieces

FUNCTION_CLASSES = frozenset(["DET", "ADP", "PRON", "AUX", "CCONJ", "SCONJ", "PART"])
_RELATIONS = {"DET": "det", "ADP": "case", "PRON": "nsubj", "AUX": "aux", "CCONJ": "cc"}
_RELATIONS |= {"SCONJ": "mark", "PART": "advmod", "INTJ": "discourse"}
_LEANS_FORWARD = {"det", "case", "aux", "cop", "mark", "cc", "expl", "nummod", "amod", "compound"}
_LEANS_FORWARD |= {"poss", "auxpass", "neg"}
_LEANS_BACK = {"fixed", "flat", "compound", "goeswith", "prt"}


def chink_and_chunk(words: Sequence[Word], language: str) -> Syntax:
    """A chunk is a run of function words and the content words after it (Liberman and Church).

    The tree is a guess from the chunks' first words, with one token for each word.
    """
    tags = [_tag(word.text, language) for word in words]
    sentences: list[list[list[int]]] = []
    for i, word in enumerate(words):
        before = words[i - 1]
        if i == 0 or before.punctuation in SENTENCE_ENDS or before.turn != word.turn:
            sentences.append([[]])
        elif before.punctuation or _opens_chunk(tags[i - 1], tags[i]):
            sentences[-1].append([])
        sentences[-1][-1].append(i)
    tokens: list[Token] = []
    for number, chunks in enumerate(sentences):
        for chunk, (governor, relation) in zip(chunks, _attach(chunks, tags, words), strict=True):
            for i in chunk:
                if i == chunk[-1]:
                    tokens.append(Token(words[i].text, tags[i], governor, relation, number))
                else:
                    inner = _RELATIONS.get(tags[i], "compound")
                    tokens.append(Token(words[i].text, tags[i], chunk[-1], inner, number))
    return Syntax(tuple(tokens), tuple((i,) for i in range(len(words))), "chunks")


def _tag(text: str, language: str) -> str:
    parts = pieces(text)
    if not (known := profile(language).function_tags):
        is_short = len(text) <= 2 and language != "zh" and text.isalpha() and text < "\u3000"
        return "PART" if is_short else "X"
    if parts and all(part in known for part in parts):
        return known[parts[-1]]
    return "VERB" if language == "en" and len(text) > 4 and text.lower().endswith("ed") else "X"


def _opens_chunk(before: str, tag: str) -> bool:
    is_content = before not in FUNCTION_CLASSES
    return is_content and (tag in FUNCTION_CLASSES or tag in ("VERB", "INTJ") or before == "INTJ")


def _attach(
    chunks: list[list[int]], tags: list[str], words: Sequence[Word]
) -> list[tuple[int, str]]:
    """The governor and relation of each chunk. Its last word is its head."""
    clauses: list[list[int]] = []
    for k, chunk in enumerate(chunks):
        if not k or words[chunk[0] - 1].punctuation or tags[chunk[0]] in ("CCONJ", "SCONJ"):
            clauses.append([])
        clauses[-1].append(k)
    links: list[tuple[int, str]] = []
    root = -1
    for clause in clauses:
        verbal = (k for k in clause if {tags[i] for i in chunks[k]} & {"VERB", "AUX", "PRON"})
        main = next(verbal, clause[0])
        for k in clause:
            if k == main:
                opener = {"CCONJ": "conj", "SCONJ": "advcl"}.get(tags[chunks[clause[0]][0]])
                links.append((root, "root" if root < 0 else opener or "parataxis"))
            elif k == clause[0]:
                links.append((chunks[main][-1], "nsubj"))
            else:
                links.append((chunks[k - 1][-1], "nmod" if tags[chunks[k][0]] == "ADP" else "obj"))
        root = chunks[main][-1] if root < 0 else root
    return links


def chunk_heads(tokens: Sequence[Token]) -> list[int]:
    """For each token, the head of its chunk: a content word with what leans on it."""
    heads = list(range(len(tokens)))
    for i in reversed(range(len(tokens) - 1)):
        token = tokens[i]
        leans = token.relation.split(":")[0] in _LEANS_FORWARD or token.tag in (
            "PRON",
            "ADV",
            "PART",
        )
        if leans and token.head > i and not token.punctuation and heads[i + 1] == heads[token.head]:
            heads[i] = heads[token.head]
    for i, token in enumerate(tokens):
        leans = token.relation.split(":")[0] in _LEANS_BACK or token.form.startswith("-")
        if leans and 0 <= token.head < i and heads[i - 1] == heads[token.head]:
            heads[i] = heads[token.head]
    return heads


def depths(tokens: Sequence[Token]) -> list[int]:
    """The number of links from each token up to its root."""
    found: dict[int, int] = {-1: -1}
    for start in range(len(tokens)):
        path, place = [], start
        while place not in found:
            path.append(place)
            place = tokens[place].head
        for depth, member in enumerate(reversed(path), found[place] + 1):
            found[member] = depth
    return [found[i] for i in range(len(tokens))]


def extents(tokens: Sequence[Token]) -> list[tuple[int, int]]:
    """The first and last token under each token, itself included."""
    spans, levels = [(i, i) for i in range(len(tokens))], depths(tokens)
    for i in sorted(range(len(tokens)), key=levels.__getitem__, reverse=True):
        if (head := tokens[i].head) >= 0:
            spans[head] = (min(spans[head][0], spans[i][0]), max(spans[head][1], spans[i][1]))
    return spans
