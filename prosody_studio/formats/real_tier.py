"""Praat's PitchTier, IntensityTier and DurationTier: numbers at times."""

from pathlib import Path
from typing import Literal

import numpy as np

from prosody_studio.annotation.tracks import Track
from prosody_studio.formats import praat
from prosody_studio.formats.files import read_bytes
from prosody_studio.formats.praat_text import Values, numeral
from prosody_studio.formats.text import decode

Kind = Literal["PitchTier", "IntensityTier", "DurationTier"]


def read_real_tier(path: Path, kind: Kind) -> Track:
    data = read_bytes(path)
    if data.startswith(b"ooBinaryFile"):
        data = praat.object_text(praat.read_object(path))
    values = Values(decode(data, path).content, path)
    values.string("Praat's header")
    if (found := values.string("the object class")) != kind:
        raise values.error(f"holds a {found[:40]}, not a {kind}")
    values.number("the start time")
    values.number("the end time")
    count = values.count("the number of points")
    points = [(values.number("a time"), values.number("a value")) for _ in range(count)]
    times, numbers = np.array(sorted(points), dtype=float).reshape(-1, 2).T
    return Track(times, np.where(numbers > 0, numbers, np.nan) if kind == "PitchTier" else numbers)


def format_real_tier(track: Track, kind: Kind, start: float, end: float) -> str:
    track = track.known()
    lines = [
        f'File type = "ooTextFile"\nObject class = "{kind}"\n',
        f"xmin = {numeral(start)} \nxmax = {numeral(end)} \npoints: size = {len(track)} ",
    ]
    lines += [
        f"points [{index}]:\n    number = {numeral(time)} \n    value = {numeral(value)} "
        for index, (time, value) in enumerate(zip(track.times, track.values, strict=True), 1)
    ]
    return "\n".join(lines) + "\n"
