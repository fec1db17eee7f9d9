"""The commands that open the window. Qt is imported only once one of them runs."""

import ctypes
import os
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import warn
from prosody_studio.corpus.demo import demo_folder
from prosody_studio.errors import ProsodyError, file_error
from prosody_studio.export.launcher import add_launcher, remove_launcher

_X11_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}


def open_window(
    path: Annotated[Path | None, typer.Argument(help="A recording's file, or a folder.")] = None,
    annotator: shared.Annotator = None,
) -> None:
    """Open the window. This is what `prosody-studio [PATH]` does."""
    if path is not None and not path.exists():
        with shared.usage("PATH"):
            raise file_error(path, "no such file, folder or command; see prosody-studio --help")
    _check_display()
    from prosody_studio.gui.application import run

    raise typer.Exit(run(path, annotator))


def demo() -> None:
    """Open a writable copy of the sample corpus."""
    open_window(demo_folder())


def launcher(
    remove: Annotated[bool, typer.Option("--remove", help="Take it away again.")] = False,
) -> None:
    """Add Prosody Studio to the Start menu, the Applications folder or the desktop's menu."""
    if remove:
        print(f"Removed {path}" if (path := remove_launcher()) else "There was no launcher.")
        return
    print(f"Added {add_launcher()}")
    try:
        _check_display()
    except ProsodyError as error:  # A launcher has no console in which to say so.
        warn(f"warning: {error}")


def _check_display() -> None:
    """Qt aborts the process where it could have explained, so look before it does."""
    if not sys.platform.startswith("linux") or os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return
    if not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        raise ProsodyError("there is no display for the window; the other commands need none")
    missing = []
    for library, package in _X11_LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package if shutil.which("apt-get") else library)
    if missing and not os.environ.get("WAYLAND_DISPLAY"):
        how = "run: sudo apt-get install" if shutil.which("apt-get") else "install:"
        raise ProsodyError(f"Qt needs system libraries; {how} {' '.join(missing)}")
