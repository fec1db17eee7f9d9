"""The linguistic context of each syllable, from text alone (Obin and Lanchantin 2015, II.B).

A feature's name starts with its set: M morpho-syntactic, D dependency, C constituency and
A adjunction, as in the paper but read off a Universal Dependencies tree; W for positions among
words and punctuation, which need no parse; and L for the words themselves.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prosody_studio.annotation.speech import Speech, Syntax, Token
from prosody_studio.annotation.tracks import Bools, Floats, Ints
from prosody_studio.language.chunking import FUNCTION_CLASSES, chunk_heads, depths, extents
from prosody_studio.language.punctuation import SENTENCE_ENDS
from prosody_studio.language.surroundings import shifted
from prosody_studio.learning.columns import Features

_ADJUNCTS = {"advcl", "acl", "appos", "parataxis", "conj", "dislocated", "discourse", "vocative"}
_ADJUNCTS |= {"obl:mod", "reparandum", "relcl"}
_NOWHERE = Token("", "none", -1, "none", -1)


def contexts(speech: Speech, syntax: Syntax) -> Features:
    """No time enters here, not even the presence of a pause."""
    words = _word_features(speech, syntax)
    features = {name: column[speech.word_of] for name, column in words.items()}
    position, remaining = _within(speech.ends_word)
    final = speech.ends_word
    turn_final = np.diff(speech.turn_of, append=-1) != 0
    marked = features["W.punctuation"] != ""
    features["W.punctuation"] = np.where(final, features["W.punctuation"], "inside")
    features |= {"W.syllable": position, "W.syllables_left": remaining}
    features["W.syllables"] = position + remaining + 1
    features["W.syllables_next"] = shifted(features["W.syllables"], 1)
    units = {
        "W.turn": turn_final,
        "W.clause": final & marked | turn_final,
        "W.sentence": np.isin(features["W.punctuation"], SENTENCE_ENDS) | turn_final,
        "C.chunk": final & (features["C.words_left"] == 0),
        "A.adjunct": final & (features["A.closing"] > 0),
        "D.sentence": final & (features["D.words_left"] == 0),
    }
    for name, ends in units.items():
        before, after = _within(ends)
        # Counts are capped, so that a long monologue looks like any other long turn.
        features |= {f"{name}_syllable": before.clip(max=30), f"{name}_left": after.clip(max=30)}
    features["W.punctuated"] = np.full(len(final), float(speech.punctuated))
    features["W.schwa"] = _schwas(speech)
    features["W.schwa_next"] = shifted(features["W.schwa"], 1)
    return features | _phones(speech)


def _phones(speech: Speech) -> Features:
    """Each syllable's vowel, and its first and last consonant."""
    names, rows = [sound.symbol + "~" * sound.nasal_vowel for sound in speech.sounds], []
    for syllable in speech.syllables:
        vowel, own = syllable.nucleus or 0, syllable.phones
        parts = (
            (names[own[0]] * (own[0] < vowel), names[vowel], names[own[-1]] * (own[-1] > vowel))
            if speech.nucleus_sound(syllable)
            else ("", "", "")
        )
        rows.append((*parts, "".join(parts)))
    columns = np.array(rows, dtype=object).reshape(-1, 4).T
    found = dict(
        zip(("L.phone_onset", "L.phone_vowel", "L.phone_coda", "L.phones"), columns, strict=True)
    )
    return found | {"L.phone_onset_next": shifted(columns[0], 1)}


def _within(ends: Bools) -> tuple[Floats, Floats]:
    """For units that finish where `ends` is true: how many rows come before each, and after."""
    rows = np.arange(len(ends))
    lasts = np.append(np.flatnonzero(ends[:-1]), len(ends) - 1)
    unit = lasts.searchsorted(rows)
    return (rows - np.append(-1, lasts)[unit] - 1).astype(float), (lasts[unit] - rows).astype(float)


def _schwas(speech: Speech) -> Floats:
    nuclei = map(speech.nucleus_sound, speech.syllables)
    return np.array(
        [np.nan if sound is None else sound.symbol == "ə" for sound in nuclei], dtype=float
    )


def _strings(values: Any) -> NDArray[Any]:
    return np.array(list(values), dtype=object)


def _word_features(speech: Speech, syntax: Syntax) -> Features:
    """A word is described by its last token, and what follows it by the next word's first."""
    of_tokens = _token_features([*syntax.tokens, _NOWHERE])
    lasts = np.array([own[-1] if own else -1 for own in syntax.of_word])
    firsts = np.array([own[0] if own else -1 for own in syntax.of_word])
    features = {name: column[lasts] for name, column in of_tokens.items()}
    for name in (
        "M.tag",
        "W.function",
        "D.relation",
        "D.distance",
        "C.tag",
        "C.relation",
        "C.depth",
        "A.opening",
        "A.opens",
    ):
        features[f"{name}_next"] = shifted(of_tokens[name][firsts], 1)
    for name in ("M.tag", "W.function", "D.relation"):
        features[f"{name}_previous"] = shifted(features[name], -1)
        features[f"{name}_second"] = shifted(features[name], 2)
    features["M.tags"] = features["M.tag"] + " " + features["M.tag_next"]
    features["C.depth_change"] = features["C.depth_next"] - features["C.depth"]
    features["D.link"] = _links(syntax.tokens, lasts, firsts)
    forms = _strings(word.text.casefold().replace("’", "'") for word in speech.words)
    features |= {"L.word": forms, "L.previous": shifted(forms, -1), "L.next": shifted(forms, 1)}
    features |= {"L.second": shifted(forms, 2), "L.ending": _strings(form[-2:] for form in forms)}
    features["L.next_two"] = features["L.next"] + " " + features["L.second"]
    features["W.repeated"] = ((forms == features["L.next"]) | (forms == features["L.second"])) * 1.0
    features["W.letters"] = np.array([len(form) or np.nan for form in forms], dtype=float)
    features["W.letters_next"] = shifted(features["W.letters"], 1)
    marks = features["W.punctuation"] = _strings(word.punctuation for word in speech.words)
    features["W.punctuation_previous"] = shifted(marks, -1)
    features["W.punctuation_next"] = shifted(marks, 1)
    return features


def _links(tokens: Sequence[Token], lasts: Ints, firsts: Ints) -> Floats:
    """How many links of the tree lie between each word and the next."""
    levels, found = depths(tokens), np.full(len(lasts), np.nan)
    for word, (left, right) in enumerate(zip(lasts.tolist(), firsts[1:].tolist(), strict=False)):
        if left >= 0 and right >= 0:
            steps = 0
            while left != right and left >= 0 and right >= 0:
                if levels[left] >= levels[right]:
                    left = tokens[left].head
                else:
                    right = tokens[right].head
                steps += 1
            found[word] = steps if left == right else 20
    return found


def _token_features(tokens: Sequence[Token]) -> Features:
    """The last token is a blank, for words that the parse lacks."""
    index = np.arange(len(tokens))
    heads = np.array([token.head for token in tokens])
    tags = _strings(token.tag for token in tokens)
    relations = _strings(token.relation.split(":")[0] for token in tokens)
    depth = np.array(depths(tokens), dtype=float)
    first, last = np.array(extents(tokens)).T
    attached = heads >= 0
    chunk = np.array(chunk_heads(tokens))
    chunk_ends = np.diff(chunk, append=-1) != 0
    number = np.cumsum(chunk_ends) - chunk_ends
    in_chunk, chunk_left = _within(chunk_ends)
    _, sentence_left = _within(np.diff([token.sentence for token in tokens], append=-2) != 0)
    features: Features = {
        "W.function": _strings(
            "function" if t in FUNCTION_CLASSES else "filler" if t == "INTJ" else "content"
            for t in tags
        ),
        "M.tag": tags,
        "D.relation": relations,
        "D.governor": np.where(attached, tags[heads], "none"),
        "D.governor_relation": np.where(attached, relations[heads], "none"),
        "D.distance": np.where(attached, heads - index, 0.0),
        "D.dependents_before": np.bincount(heads[attached & (heads > index)], minlength=len(tokens))
        * 1.0,
        "D.dependents_after": np.bincount(heads[attached & (heads < index)], minlength=len(tokens))
        * 1.0,
        "D.reach": (last - index) * 1.0,
        "D.crossing": _covering(
            np.minimum(index, heads)[attached], np.maximum(index, heads)[attached], len(tokens)
        ),
        "D.words_left": sentence_left.clip(max=30),
        "C.tag": tags[chunk],
        "C.relation": relations[chunk],
        "C.governor": np.where(attached, tags[heads], "none")[chunk],
        "C.distance": np.where(attached, number[heads] - number, 0.0)[chunk],
        "C.depth": depth[chunk],
        "C.word": in_chunk,
        "C.words_left": chunk_left,
        "C.closing": np.bincount(last, minlength=len(tokens)) * 1.0,
    }
    features |= _adjunctions(tokens, tags, first, last)
    widest = np.zeros(len(tokens))
    np.maximum.at(widest, last, last - first + 1)
    features["C.widest_closing"] = widest.clip(max=30)
    for column in features.values():
        column[-1] = "none" if column.dtype == object else np.nan
    return features


def _covering(starts: Ints, ends: Ints, size: int) -> Floats:
    """How many of the spans pass over the gap after each token."""
    return np.cumsum(
        np.bincount(starts, minlength=size) - np.bincount(ends, minlength=size)
    ).astype(float)


def _adjunctions(tokens: Sequence[Token], tags: NDArray[Any], first: Ints, last: Ints) -> Features:
    """The widest adjunct around each token, and the widest that closes and that opens on it."""
    names = ("A.relation", "A.introducer", "A.governor", "A.closes", "A.opens")
    features: Features = {name: np.full(len(tokens), "none", dtype=object) for name in names}
    features |= {name: np.zeros(len(tokens)) for name in ("A.closing", "A.opening", "A.depth")}
    features |= {
        name: np.full(len(tokens), np.nan) for name in ("A.word", "A.words_left", "A.distance")
    }
    adjuncts = [
        i for i, t in enumerate(tokens) if {t.relation, t.relation.split(":")[0]} & _ADJUNCTS
    ]
    for i in sorted(adjuncts, key=lambda i: last[i] - first[i]):
        token, inside = tokens[i], np.arange(first[i], last[i] + 1)
        relation = token.relation.split(":")[0]
        features["A.relation"][inside] = relation
        features["A.introducer"][inside] = tags[first[i]]
        features["A.governor"][inside] = tags[token.head]
        features["A.distance"][inside] = token.head - first[i]
        features["A.word"][inside], features["A.words_left"][inside] = (
            inside - first[i],
            last[i] - inside,
        )
        features["A.depth"][inside] += 1
        features["A.closes"][last[i]] = features["A.opens"][first[i]] = relation
        features["A.closing"][last[i]] = features["A.opening"][first[i]] = len(inside)
    return features
