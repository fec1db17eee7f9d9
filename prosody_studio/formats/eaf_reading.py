"""Reading ELAN's annotation format as a TextGrid, on the time axis of its audio."""

import math
import os
import re
from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.formats.audio import SUPPORTED
from prosody_studio.formats.files import file_state, read_bytes
from prosody_studio.formats.textgrid import TextGridFile

_Span = tuple[float, float]


def read_eaf(path: Path, audio: Path | None = None, duration: float = 0) -> TextGridFile:
    root = _parse(path)
    try:
        return _read(root, audio, duration)
    except (KeyError, ValueError, RecursionError) as error:
        cause = f"the ELAN file is damaged: it has a bad time or reference ({error})"
        raise file_error(path, cause) from error


def linked_audio(path: Path) -> Path | None:
    """The first sound that the file names and that can be found."""
    with suppress(ProsodyError):
        for medium in _parse(path).iter("MEDIA_DESCRIPTOR"):
            for place in _places(medium):
                for file in (path.parent / place, path.parent / Path(place).name):
                    if file.suffix.lower() in SUPPORTED and file_state(str(file)):
                        return Path(os.path.normpath(file))
    return None


def _parse(path: Path) -> Element:
    data = read_bytes(path)
    if b"<!ENTITY" in data:
        raise file_error(path, "not an ELAN file: it defines XML entities")
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        line = getattr(error, "position", [None])[0]
        raise file_error(path, "not valid XML; open it in ELAN and save it again", line) from error
    if root.tag != "ANNOTATION_DOCUMENT":
        raise file_error(path, "not an ELAN file")
    return root


def _places(medium: Element) -> list[str]:
    urls = (medium.get(name, "").replace("\\", "/") for name in ("RELATIVE_MEDIA_URL", "MEDIA_URL"))
    paths = [re.sub(r"^file:(?://(?=/)|/(?=\.))?", "", url) for url in urls if url]
    # A network share is not looked up: opening a file must not reach out to another machine.
    local = [
        Path(p).name if p.startswith("//") else re.sub(r"^/(?=[A-Za-z]:)", "", p) for p in paths
    ]
    return [form for path in local for form in (path, unquote(path))]


def _read(root: Element, audio: Path | None, duration: float) -> TextGridFile:
    media = list(root.iter("MEDIA_DESCRIPTOR"))
    named = [m for m in media if audio and audio.name in (Path(p).name for p in _places(m))]
    sounds = [m for m in media if m.get("MIME_TYPE", "").startswith("audio")]
    origin = next((float(m.get("TIME_ORIGIN") or 0) for m in (*named, *sounds, *media)), 0)
    slots = {
        slot.attrib["TIME_SLOT_ID"]: float(slot.attrib["TIME_VALUE"]) + origin
        for slot in root.iter("TIME_SLOT")
        if "TIME_VALUE" in slot.attrib
    }
    tiers, spans, untimed = list(root.iter("TIER")), dict[str, _Span](), set()
    for tier in _parents_first(tiers):
        if _time_aligned(tier, slots, spans) + _time_dependent(tier, spans) > len(tier) / 2:
            untimed.add(tier.attrib["TIER_ID"])
    entries = [
        sorted(
            _interval(note, *spans[note.attrib["ANNOTATION_ID"]])
            for note in tier.findall("ANNOTATION/*")
        )
        for tier in tiers
    ]
    if not all(math.isfinite(time) for own in entries for entry in own for time in entry[:2]):
        raise ValueError("a time is not a number")
    start = min([0.0, *(own[0].start for own in entries if own)])
    end = max([duration, *(entry.end for own in entries for entry in own)]) or 1.0
    made = [
        gapless_tier(tier.attrib["TIER_ID"], start, end, own)
        for tier, own in zip(tiers, entries, strict=True)
    ]
    remarks = [f"its times are moved by {origin / 1000:g} s, its media offset"] * bool(origin)
    for kept, own in zip(made, entries, strict=True):
        if lost := sum(bool(e.label) for e in own) - sum(bool(e.label) for e in kept.entries):
            remarks.append(f"tier {kept.name!r}: {lost} annotations have no time of their own")
    whose: dict[str, str] = {}
    for tier in _parents_first(tiers):
        name = tier.get("PARTICIPANT", "").strip() or whose.get(tier.get("PARENT_REF", ""))
        whose |= {tier.attrib["TIER_ID"]: name} if name else {}
    return TextGridFile(
        TextGrid(start, end, tuple(made)), "ELAN", tuple(remarks), whose, frozenset(untimed)
    )


def _interval(note: Element, start_ms: float, end_ms: float) -> Interval:
    return Interval(start_ms / 1000, end_ms / 1000, note.findtext("ANNOTATION_VALUE") or "")


def _parents_first(tiers: list[Element]) -> list[Element]:
    parents = {tier.get("TIER_ID"): tier.get("PARENT_REF") for tier in tiers}

    def depth(name: str | None) -> int:
        return 0 if name not in parents else 1 + depth(parents[name])

    return sorted(tiers, key=lambda tier: depth(tier.get("TIER_ID")))


def _time_aligned(tier: Element, slots: dict[str, float], spans: dict[str, _Span]) -> int:
    """Boundaries with no time are spread evenly, as ELAN shows them. Returns how many those are."""
    notes = tier.findall("ANNOTATION/ALIGNABLE_ANNOTATION")
    following = {note.attrib["TIME_SLOT_REF1"]: note.attrib["TIME_SLOT_REF2"] for note in notes}
    known = len(slots)
    for first in [slot for slot in following if slot in slots]:
        chain = [first, following[first]]
        while chain[-1] not in slots and len(chain) <= len(following):
            chain.append(following[chain[-1]])
        start, step = slots[first], (slots[chain[-1]] - slots[first]) / (len(chain) - 1)
        slots |= {slot: start + step * place for place, slot in enumerate(chain[1:-1], 1)}
    for note in notes:
        start, end = (slots[note.attrib[f"TIME_SLOT_REF{side}"]] for side in (1, 2))
        spans[note.attrib["ANNOTATION_ID"]] = start, end
    return len(slots) - known


def _time_dependent(tier: Element, spans: dict[str, _Span]) -> int:
    """Annotations share their parent's time. Returns how many have only a part of it."""
    children: dict[str, dict[str | None, str]] = defaultdict(dict)
    for note in tier.findall("ANNOTATION/REF_ANNOTATION"):
        own, name = children[note.attrib["ANNOTATION_REF"]], note.attrib["ANNOTATION_ID"]
        previous = note.get("PREVIOUS_ANNOTATION")
        own[list(own.values())[-1] if previous in own else previous] = name
    for parent, after in children.items():
        order = [after[None]]
        while order[-1] in after and len(order) < len(after):
            order.append(after[order[-1]])
        start, end = spans[parent]
        edges = [start + (end - start) * place / len(order) for place in range(len(order))]
        spans |= dict(zip(order, pairwise([*edges, end]), strict=True))
    return sum(len(after) for after in children.values() if len(after) > 1)
