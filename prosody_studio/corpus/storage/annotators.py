"""Annotators' names, which name their stores."""

import re
from contextlib import suppress

from prosody_studio.errors import ProsodyError


def checked_annotator(name: str) -> str:
    if not re.fullmatch(r"\w[\w .'@-]{0,59}", name):
        raise ProsodyError(
            f"{name!r} cannot be an annotator's name, since it names a file: "
            "use up to 60 letters, digits, spaces, dots and hyphens"
        )
    return name


def login_name() -> str:
    import getpass

    with suppress(OSError, KeyError, ImportError, ProsodyError):
        return checked_annotator(getpass.getuser())
    return "annotator"
