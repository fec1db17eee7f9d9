"""Rhythm metrics for each stretch between pauses: %V, ΔC and the vocalic nPVI."""

from itertools import groupby, pairwise
from statistics import mean, pstdev

from prosody_studio import Interval, Recording, Result, Skipped, Tier

_PAUSE = 0.05
_LEAST_VOWELS = 3


def rhythm(recording: Recording) -> Result:
    phones, nuclei = recording.tier("phones"), recording.tier("nuclei")
    if phones is None or nuclei is None:
        raise Skipped("there is no tier of phones")
    stretches: list[list[Interval]] = []
    for phone in phones.entries:
        if not stretches or phone.start - stretches[-1][-1].end > _PAUSE:
            stretches.append([])
        stretches[-1].append(phone)
    vowels = set(nuclei.entries)
    measured = (Interval(own[0].start, own[-1].end, metrics(own, vowels)) for own in stretches)
    return Result([Tier("rhythm", phones.start, phones.end, tuple(measured))])


def metrics(phones: list[Interval], vowels: set[Interval]) -> str:
    runs: dict[bool, list[float]] = {True: [], False: []}
    for is_vocalic, run in groupby(phones, key=vowels.__contains__):
        runs[is_vocalic].append(sum(phone.end - phone.start for phone in run))
    vocalic, consonantal = runs[True], runs[False]
    if len(vocalic) < _LEAST_VOWELS:
        return ""
    share = sum(vocalic) / (sum(vocalic) + sum(consonantal))
    variability = mean(abs(a - b) / ((a + b) / 2) for a, b in pairwise(vocalic))
    return f"%V={100 * share:.0f} ΔC={1000 * pstdev(consonantal):.0f} nPVI={100 * variability:.0f}"
