"""`prosody-studio`. Exit status: 0 all done, 1 some input failed, 2 wrong usage."""

import io
import os
import sys


def main() -> None:
    # Worker processes import this module again, and should not pay for the command line.
    from prosody_studio.cli.commands import COMMANDS, application
    from prosody_studio.cli.console import warn
    from prosody_studio.errors import explain

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:]
    if not arguments or arguments[0] not in (*COMMANDS, "--help", "-h", "--version"):
        arguments.insert(0, "open")
    try:
        application(arguments, prog_name="prosody-studio")
    except Exception as error:
        if os.environ.get("PROSODY_STUDIO_DEBUG"):
            raise
        warn(f"error: {explain(error)}")
        sys.exit(1)
