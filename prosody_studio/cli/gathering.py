"""Work spread over processes, with a progress bar, and results in a fixed order."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from prosody_studio.cli.console import with_progress
from prosody_studio.errors import ProsodyError
from prosody_studio.runtime.workers import in_workers

Item = TypeVar("Item")
Value = TypeVar("Value")


def computed(
    function: Callable[[Item], Value], items: Sequence[Item], title: str, jobs: int
) -> list[Value]:
    """Any failure ends the command."""
    values = []
    for value in each(function, items, title, jobs):
        if isinstance(value, ProsodyError):
            raise value
        values.append(value)
    return values


def each(
    function: Callable[[Item], Value], items: Sequence[Item], title: str, jobs: int
) -> list[Value | ProsodyError]:
    finished = with_progress(in_workers(function, items, jobs), title, len(items))
    values = {id(item): value for item, value in finished}
    return [values[id(item)] for item in items]
