"""Working out a scheme from a tier that people have labelled."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from prosody_studio.annotation.schemes import LabelRow, Place, Scheme, Unit, keyed
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.corpus.verdicts import Units
from prosody_studio.errors import ProsodyError
from prosody_studio.language.conventions import is_pause
from prosody_studio.reading.job import Job
from prosody_studio.reading.recording import LoadedRecording

_MOST_LABELS = 60
_BREAK = re.compile(r"\d[-p?]*")


class Sighting(NamedTuple):
    """A label in a tier, and what it lies on."""

    text: str
    fits: str
    """The unit whose span an interval has; for a point, `end` at a word's end and else `middle`."""


def sightings(name: str, recording: LoadedRecording) -> list[Sighting]:
    found = []
    tiers = {key.name.strip().lower(): tier for key, tier in recording.document.exported().items()}
    for speech in recording.speeches if any(key.endswith(name.lower()) for key in tiers) else ():
        tier = tiers.get((speech.prefix + name).lower(), Tier("", 0, 0))
        rows = (LabelRow(name, name, unit, ()) for unit in get_args(Unit))
        spans = {row.unit: Units.for_row(row, speech, recording.source.grid).spans for row in rows}
        for entry in (entry for entry in tier.entries if entry.label.strip()):
            if tier.points:
                fits = (
                    "end" if np.abs(spans["words"].ends - entry.start).min() < 0.025 else "middle"
                )
            else:
                shares = {unit: _shared(entry, own) for unit, own in spans.items()}
                fits = " ".join(
                    unit for unit, share in shares.items() if share >= max(shares.values()) - 0.05
                )
            if tier.points or not is_pause(entry.label) or _shared(entry, spans["syllables"]) > 0.5:
                found.append(Sighting(entry.label.strip(), fits))
    return found


def sightings_in(name: str, job: Job) -> list[Sighting]:
    return sightings(name, LoadedRecording(job))


def _shared(entry: Interval, units: Tier) -> float:
    """With the unit that it is most like: their overlap, as a share of what they cover together."""
    near = units.between(entry.start, entry.end)
    spans = (
        (min(e.end, entry.end) - max(e.start, entry.start), e.duration + entry.duration)
        for e in near
    )
    return max((both / (total - both) for both, total in spans if total > both), default=0)


def inferred_scheme(name: str, seen: Sequence[Sighting], unit: Unit | None = None) -> Scheme:
    """A tier of points with both accents and edge tones becomes two rows."""
    texts = [text for text, _ in Counter(each.text for each in seen).most_common()]
    if not texts:
        raise ProsodyError(
            f"no recording has labels in a tier {name!r}, together with words or syllables"
        )
    if len(texts) > _MOST_LABELS:
        raise ProsodyError(
            f"tier {name!r} has {len(texts)} different labels, so it is no closed set"
        )
    votes = Counter(fits for each in seen for fits in each.fits.split())
    place: Place = (
        "whole"
        if not votes["end"] + votes["middle"]
        else "end"
        if votes["end"] > votes["middle"]
        else "middle"
    )
    accents, edges = (
        [text for text in texts if re.search(mark, text)] for mark in (r"\*", r"^[^*]*[-%]$")
    )
    if place != "whole" and accents and edges:
        others = tuple(text for text in texts if text not in accents + edges)
        edges += [
            a + b
            for a in edges
            if a.endswith("-")
            for b in edges
            if "-" not in b and a + b not in edges
        ]
        return Scheme(
            name,
            (
                LabelRow(
                    f"{name} accents",
                    name,
                    unit or "syllables",
                    keyed(accents),
                    "middle",
                    False,
                    (*edges, *others),
                ),
                LabelRow(
                    f"{name} edges", name, "words", keyed(edges), "end", False, (*accents, *others)
                ),
            ),
        )
    fitting: Unit = (
        max(get_args(Unit), key=votes.__getitem__)
        if place == "whole"
        else "words"
        if place == "end"
        else "syllables"
    )
    are_breaks = all(map(_BREAK.fullmatch, texts)) and (place == "end" or "break" in name.lower())
    labels = keyed(sorted(texts, key=lambda text: (text[0], -len(text))) if are_breaks else texts)
    return Scheme(name, (LabelRow(name, name, unit or fitting, labels, place, are_breaks),))
