"""Running other people's analyses, and checking what they give back."""

import re
import sys
from contextlib import redirect_stdout

import numpy as np

from prosody_studio.analyses.registry import BUILT_IN, plugins
from prosody_studio.analyses.result import Result
from prosody_studio.annotation.tiers import AUTO, Interval, Tier, gapless_tier
from prosody_studio.annotation.tracks import Track
from prosody_studio.errors import ProsodyError
from prosody_studio.reading.recording import LoadedRecording


def run_plugin(name: str, recording: LoadedRecording, taken: set[str]) -> Result:
    """`taken` has the names of the tiers and contours made so far."""
    with redirect_stdout(sys.stderr):  # Standard output is for results.
        return _vetted(plugins()[name].load()(recording), taken)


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
