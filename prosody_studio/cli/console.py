"""The terminal: results on standard output, progress and warnings on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def warn(message: str) -> None:
    print(message, file=sys.stderr)


def with_progress(items: Iterable[Item], title: str, total: int) -> Iterator[Item]:
    """A bar on a terminal; in a log, its last state."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True, markup=False, soft_wrap=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, redirect_stdout=False) as progress:
        task = progress.add_task(title, total=total)
        for done, item in enumerate(items, 1):
            yield item
            progress.update(task, completed=min(done, total))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Plain columns that survive a paste: the first to the left, the others to the right."""
    lines = [header, *rows]
    widths = [max(len(line[column]) for line in lines) for column in range(len(header))]
    print(f"\n{title}")
    for line in lines:
        cells = [cell.rjust(width) for cell, width in zip(line, widths, strict=True)]
        print("  ".join([line[0].ljust(widths[0]), *cells[1:]]).rstrip())


def print_json(value: object) -> None:
    """Strict JSON: a figure that cannot be computed is null."""
    print(json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=1))
