"""An entry among the system's applications, with an icon and no console."""

import os
import plistlib
import re
import shlex
import shutil
import struct
import subprocess
import sys
from pathlib import Path

from prosody_studio.errors import file_error
from prosody_studio.formats.files import replacing, write_text
from prosody_studio.formats.folders import data_folder

ICON = Path(__file__).resolve().parent.parent / "icon.png"
_TITLE = "Prosody Studio"
_SHORTCUT = (
    "$s = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); $s.TargetPath = $env:TARGET; "
    "$s.Arguments = '-P -m prosody_studio'; $s.IconLocation = $env:ICON; $s.Save()"
)


def launcher_path(platform: str = sys.platform) -> Path:
    home = Path.home()
    if platform == "darwin":
        return home / "Applications" / f"{_TITLE}.app"
    if platform == "win32":
        roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
        return roaming / "Microsoft/Windows/Start Menu/Programs" / f"{_TITLE}.lnk"
    return (
        Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")
        / "applications/prosody-studio.desktop"
    )


def add_launcher(platform: str = sys.platform) -> Path:
    path = launcher_path(platform)
    {"darwin": _bundle, "win32": _shortcut}.get(platform, _desktop_entry)(path)
    return path


def remove_launcher(platform: str = sys.platform) -> Path | None:
    if not (path := launcher_path(platform)).exists():
        return None
    (shutil.rmtree if path.is_dir() else Path.unlink)(path)
    return path


def _desktop_entry(path: Path) -> None:
    """Backslashes are read twice: once in any value, and once more between the quotes."""
    python = re.sub(r'["`$\\]', r"\\\g<0>", sys.executable).replace("\\", "\\\\").replace("%", "%%")
    fields = {
        "Type": "Application",
        "Name": _TITLE,
        "Comment": "Correct automatic prosodic annotation",
        "Exec": f'"{python}" -P -m prosody_studio open %f',
        "Icon": ICON,
        "Terminal": "false",
        "Categories": "Science;Languages;Education;",
        "StartupWMClass": _TITLE,
    }
    write_text(
        path, "[Desktop Entry]\n" + "".join(f"{name}={value}\n" for name, value in fields.items())
    )


def _bundle(path: Path) -> None:
    png, contents = ICON.read_bytes(), path / "Contents"
    about = {
        "CFBundleName": _TITLE,
        "CFBundleExecutable": "start",
        "CFBundleIconFile": "icon",
        "CFBundlePackageType": "APPL",
        "NSHighResolutionCapable": True,
    }
    write_text(contents / "Info.plist", plistlib.dumps(about).decode())
    write_text(
        contents / "MacOS/start",
        f"#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m prosody_studio\n",
    )
    (contents / "MacOS/start").chmod(0o755)
    with replacing(contents / "Resources/icon.icns") as scratch:
        scratch.write_bytes(
            struct.pack(">4sI4sI", b"icns", len(png) + 16, b"ic08", len(png) + 8) + png
        )


def _shortcut(path: Path) -> None:
    """The paths go through the environment, so that none is pasted into code."""
    png, icon = ICON.read_bytes(), data_folder() / "icon.ico"
    with replacing(icon) as scratch:
        scratch.write_bytes(
            struct.pack("<3H4B2H2I", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(png), 22) + png
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    paths = {"LINK": path, "TARGET": Path(sys.executable).with_name("pythonw.exe"), "ICON": icon}
    done = subprocess.run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", _SHORTCUT],
        env=os.environ | {name: str(own) for name, own in paths.items()},
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise file_error(path, f"could not be made: {done.stderr.strip()[:200]}")
