"""Writing ELAN's annotation format."""

import contextlib
import io
import os
import re
import tempfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from prosody_studio.annotation.tiers import TextGrid

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def format_eaf(
    grid: TextGrid,
    audio: Path | None,
    folder: Path,
    participants: Mapping[str, str],
    original: Path | None = None,
) -> str:
    """ELAN counts whole milliseconds from zero, and has no points, blanks or overlaps.

    So a point lasts one millisecond, blank intervals are left out, and an entry that would overlap
    the one before starts where that ends. `folder` is where the file will be.

    The tiers are added to the `original` ELAN file, if there is one, which keeps its hierarchy.
    """
    from pympi.Elan import Eaf

    if original is None:
        document = Eaf(author="")
        document.remove_tier("default")
    else:
        with contextlib.redirect_stdout(io.StringIO()):
            document = Eaf(str(original))
        for medium in document.media_descriptors:
            if (place := medium.get("RELATIVE_MEDIA_URL")) and (
                found := original.parent / place
            ).exists():
                medium["RELATIVE_MEDIA_URL"] = _relative(found, folder)
    if audio is not None and not document.media_descriptors:
        kind = (
            "audio/x-wav" if audio.suffix.lower() == ".wav" else "audio/*"
        )  # ELAN knows no others.
        document.add_linked_file(audio.absolute().as_uri(), _relative(audio, folder), kind)
    seen: Counter[str] = Counter()
    for tier in grid.tiers:
        name = _NOT_XML.sub("\ufffd", tier.name.strip()) or "tier"
        while name in document.tiers:
            seen[tier.name] += 1
            name = f"{name.removesuffix(f' {seen[tier.name]}')} {seen[tier.name] + 1}"
        document.add_tier(name, part=participants.get(tier.name))
        reached = 0
        for start, end, label in tier.entries:
            if label or tier.points:
                first = max(round(start * 1000), reached)
                reached = max(round(end * 1000), first + 1)
                document.add_annotation(name, first, reached, _NOT_XML.sub("\ufffd", label))
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        document.to_file(str(path := Path(scratch, "grid.eaf")))
        return path.read_text(encoding="utf-8")


def _relative(audio: Path, folder: Path) -> str | None:
    try:
        path = _NOT_XML.sub("\ufffd", Path(os.path.relpath(audio, folder)).as_posix())
    except ValueError:  # On another Windows drive.
        return None
    return path if path.startswith("../") else f"./{path}"
