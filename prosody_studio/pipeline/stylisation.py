"""The MOMEL and INTSINT analyses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosody_studio.annotation.tiers import Tier, point
from prosody_studio.annotation.tracks import Track
from prosody_studio.errors import Skipped
from prosody_studio.pipeline.melody import Stylised, hertz_label
from prosody_studio.pipeline.result import Result
from prosody_studio.pipeline.turns import speakers_at
from prosody_studio.pitch.intsint import fit_register
from prosody_studio.pitch.momel import classic_targets
from prosody_studio.pitch.refinement import refined_targets
from prosody_studio.pitch.suspects import suspects

if TYPE_CHECKING:
    from prosody_studio.pipeline.material import Material


def stylise(material: Material) -> Stylised:
    pitch, grid = material.pitch, material.document.source
    if pitch is None:
        raise Skipped("there is no audio and no PitchTier")
    method = classic_targets if material.options.stylisation == "classic" else refined_targets
    found = method(pitch.frames.between(grid.start, grid.end), pitch.limits)
    if not len(found):
        raise Skipped("no voiced speech was found")
    # Rounded as they are written, so that an accepted target equals the proposed one.
    targets = Track(found.times.round(4).clip(grid.start, grid.end), found.values.round(1))
    speakers = speakers_at(material.turns, targets)
    registers = {name: fit_register(targets.select(speakers == name)) for name in set(speakers)}
    return Stylised(
        targets,
        material.turns,
        registers,
        suspects(pitch.frames, targets) if material.sound else (),
    )


def momel(material: Material) -> Result:
    stylised = material.stylised
    labels = [hertz_label(value) for value in stylised.targets.values]
    stylised.encode(stylised.targets)  # Here in the worker, so that the window need not.
    return Result([_point_tier("momel", stylised, labels)], detail=stylised)


def intsint(material: Material) -> Result:
    stylised = material.stylised
    return Result([_point_tier("intsint", stylised, stylised.encode(stylised.targets))])


def _point_tier(name: str, stylised: Stylised, labels: list[str]) -> Tier:
    points = tuple(map(point, stylised.targets.times.tolist(), labels))
    return Tier(name, stylised.turns.start, stylised.turns.end, points, points=True)
