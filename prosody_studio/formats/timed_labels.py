"""Lines of labels with times: HTK and Julius `.lab`, TIMIT, Audacity, and ESPS as Buckeye has it."""

import re

from prosody_studio.annotation.tiers import Interval

_NUMBER = r"\d+(?:[.,]\d+)?"
_SPAN = re.compile(rf"\s*({_NUMBER})\s+({_NUMBER})(?:\s+(.*))?")
_END = re.compile(rf"\s*({_NUMBER})\s+\d+(?:\s+([^;]*).*)?")
_HTK_TICKS = 10**7
_TIMIT_RATE = 16_000


def timed_labels(text: str, rate: int = _TIMIT_RATE, duration: float = 0) -> list[Interval] | None:
    """None if this is plain text. Whole numbers count in whatever unit fits the audio best."""
    head, mark, body = re.sub(r"(?m)^\s*#\s*$", "\0", text, count=1).partition("\0")
    lines = [line for line in (body if mark else head).splitlines() if line.strip(" .\t")]
    found = [match for line in lines if (match := (_END if mark else _SPAN).fullmatch(line))]
    if not lines or len(found) < len(lines):
        return None
    if mark:
        ends = [_number(match[1]) for match in found]
        labels = [(match[2] or "").strip() for match in found]
        return list(map(Interval, [0.0, *ends], ends, labels))
    spans = [Interval(_number(m[1]), _number(m[2]), _without_score(m[3] or "")) for m in found]
    if any(span.end < span.start for span in spans) or not (last := spans[-1].end):
        return None
    if any(re.search("[.,]", match[1] + match[2]) for match in found):
        return spans
    if len(spans) == 1 and spans[0].start and duration and not 0.5 < last / rate / duration < 1.1:
        return None  # A sentence that starts with two numbers.
    units = (rate, _TIMIT_RATE, _HTK_TICKS, 1000, 1)
    fitting = [unit for unit in units if last / unit <= 1.05 * duration]
    unit = min(fitting, key=lambda u: round(abs(last / u / duration - 1), 1), default=0)
    unit = unit or (_HTK_TICKS if last > 3e6 else rate)
    return [Interval(start / unit, end / unit, label) for start, end, label in spans]


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _without_score(label: str) -> str:
    """HTK may write a log likelihood after the label, and more after that."""
    return re.sub(r"^(\S+)\s+-?\d+\.\d+(?:\s.*)?$", r"\1", label.strip())
