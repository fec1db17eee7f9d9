"""What the benchmarks share: the data folder, a timer and the report."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("PROSODY_STUDIO_DATA", ROOT.parent / "shared" / "data"))
OUT = ROOT / "benchmarks" / "out"


def corpus(name: str) -> Path:
    if not (DATA / name).is_dir():
        sys.exit(f"{DATA / name} is missing; set PROSODY_STUDIO_DATA")
    return DATA / name


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs."""
    durations = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        durations.append(time.perf_counter() - start)
    return min(durations)


def report(
    name: str, value: float, at_most: float | None = None, at_least: float | None = None
) -> None:
    """Print a figure, with its target and verdict where it has one."""
    verdict = ""
    if at_most is not None:
        verdict = f"target <= {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    elif at_least is not None:
        verdict = f"target >= {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{name:<64}{value:>12,.3f}  {verdict}", flush=True)
