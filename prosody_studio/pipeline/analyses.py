"""The analyses, built in and plugged in, and running them so that one failure harms no other."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING

import numpy as np

from prosody_studio.annotation.tiers import AUTO, Interval, Tier, gapless_tier
from prosody_studio.annotation.tracks import Track
from prosody_studio.errors import ProsodyError, Skipped, explain
from prosody_studio.pipeline.result import Absence, Outcome, Result

if TYPE_CHECKING:
    from prosody_studio.pipeline.material import Material

GROUP = "prosody_studio.analyses"
BUILT_IN = {
    "momel": "prosody_studio.pipeline.stylisation:momel",
    "intsint": "prosody_studio.pipeline.stylisation:intsint",
    "alignment": "prosody_studio.pipeline.aligning:alignment",
    "syllables": "prosody_studio.pipeline.reading:syllables",
    "events": "prosody_studio.pipeline.event_analysis:events",
    "sfc": "prosody_studio.pipeline.sfc_analysis:sfc",
    "intonation": "prosody_studio.pipeline.intonation_analysis:intonation",
}
_NEEDED_BY = {
    "alignment": ("syllables", "events", "sfc", "intonation"),
    "syllables": ("events", "sfc"),
}
"""Steps that run, unasked, for the sake of these analyses."""


@cache
def available() -> dict[str, EntryPoint]:
    """In running order: ours, then plugins by name. None is imported until it runs."""
    ours = {name: EntryPoint(name, target, GROUP) for name, target in BUILT_IN.items()}
    plugged = sorted(entry_points(group=GROUP), key=lambda entry: entry.name)
    return ours | {entry.name: entry for entry in plugged if entry.name not in ours}


def checked_names(names: Iterable[str]) -> tuple[str, ...]:
    chosen = tuple(name.strip() for name in names)
    if unknown := [name for name in chosen if name not in available()]:
        raise ProsodyError(f"no analysis {unknown[0]!r}; there are {', '.join(available())}")
    return chosen


def run_all(material: Material) -> Iterator[tuple[str, Outcome]]:
    only, taken = material.options.only, set[str]()
    for name in available():
        if only is None or {name, *_NEEDED_BY.get(name, ())} & set(only):
            yield name, _run(material, name, taken)


def _run(material: Material, name: str, taken: set[str]) -> Outcome:
    """`taken` gathers the names of the tiers and contours made so far."""
    try:
        with redirect_stdout(sys.stderr):  # Standard output is for results.
            analysis: Callable[[Material], Result] = available()[name].load()
            result = analysis(material)
        result = result if name in BUILT_IN else _vetted(result, taken)
    except Skipped as reason:
        return Absence(str(reason), failed=False)
    except (Exception, SystemExit) as error:
        return Absence(
            explain(error) if name in BUILT_IN else f"plugin {name}: {explain(error)}", failed=True
        )
    taken |= {*(tier.name for tier in result.tiers), *result.contours}
    tiers = [replace(tier, name=tier.name + AUTO) for tier in result.tiers]
    remarks, material.remarks = [*material.remarks, *result.remarks], []
    return replace(result, tiers=tiers, remarks=remarks)


def _vetted(result: Result, taken: set[str]) -> Result:
    """A plugin's result as plain values that can be drawn and written, or an error."""
    if not isinstance(result, Result):
        raise ProsodyError(f"it returned {type(result).__name__}, not a Result")
    tiers, contours = [], {}
    for tier in result.tiers:
        name, start, end = str(tier.name).removesuffix(AUTO), float(tier.start), float(tier.end)
        entries = sorted(
            Interval(float(a), float(a if tier.points else b), str(label))
            for a, b, label in tier.entries
        )
        if not np.isfinite([start, end, *(time for entry in entries for time in entry[:2])]).all():
            raise ProsodyError(f"tier {name!r} has a time that is not a number")
        tiers.append(
            Tier(name, start, end, tuple(entries), True)
            if tier.points
            else gapless_tier(name, start, end, entries)
        )
    for name, track in result.contours.items():
        if not re.fullmatch(r"[\w-]+", name):
            raise ProsodyError(
                f"contour {name!r} names a file, so it may hold only letters, digits and hyphens"
            )
        times, values = np.array([track.times, track.values], dtype=float).reshape(2, -1)
        contours[name] = Track(times, values).select(times.argsort()).known()
    if clash := {*(tier.name for tier in tiers), *contours} & {*taken, *BUILT_IN, "f0"}:
        raise ProsodyError(f"the name {clash.pop()!r} belongs to another analysis")
    return Result(tiers, contours, remarks=[str(remark) for remark in result.remarks])
