"""The analyses, built in and plugged in, and running them so that one failure harms no other."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING

from prosody_studio.annotation.tiers import AUTO
from prosody_studio.errors import Skipped, explain
from prosody_studio.pipeline.result import Absence, Outcome, Result

if TYPE_CHECKING:
    from prosody_studio.pipeline.material import Material

GROUP = "prosody_studio.analyses"
BUILT_IN = {
    "momel": "prosody_studio.pipeline.stylisation:momel",
    "intsint": "prosody_studio.pipeline.stylisation:intsint",
    "syllables": "prosody_studio.pipeline.reading:syllables",
    "events": "prosody_studio.pipeline.event_analysis:events",
    "sfc": "prosody_studio.pipeline.sfc_analysis:sfc",
    "intonation": "prosody_studio.pipeline.intonation_analysis:intonation",
}
_NEEDED_BY = {"syllables": ("events", "sfc")}
"""Steps that run, unasked, for the sake of these analyses."""


@cache
def available() -> dict[str, EntryPoint]:
    """In running order: ours, then plugins by name. None is imported until it runs."""
    ours = {name: EntryPoint(name, target, GROUP) for name, target in BUILT_IN.items()}
    plugged = sorted(entry_points(group=GROUP), key=lambda entry: entry.name)
    return ours | {entry.name: entry for entry in plugged if entry.name not in ours}


def run_all(material: Material) -> Iterator[tuple[str, Outcome]]:
    for name in available():
        only = material.options.only
        if only is None or {name, *_NEEDED_BY.get(name, ())} & set(only):
            yield name, run(material, name)


def run(material: Material, name: str) -> Outcome:
    try:
        analysis: Callable[[Material], Result] = available()[name].load()
        result = _marked_automatic(analysis(material))
        remarks, material.remarks = [*material.remarks, *result.remarks], []
        return replace(result, remarks=remarks)
    except Skipped as reason:
        return Absence(str(reason), failed=False)
    except (Exception, SystemExit) as error:
        return Absence(explain(error), failed=True)


def _marked_automatic(result: Result) -> Result:
    tiers = [replace(tier, name=tier.name.removesuffix(AUTO) + AUTO) for tier in result.tiers]
    return replace(result, tiers=tiers)
