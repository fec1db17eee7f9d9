"""The rules of Windows and of Praat 7, imitated."""

import configparser
import json
import plistlib
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PySide6.QtGui import QImage

from prosody_studio.export import praat_plugin
from prosody_studio.export.launcher import ICON, add_launcher
from prosody_studio.formats import audio
from tests.support import ROOT, cli, program


def test_wildcards_are_expanded_where_the_shell_leaves_them(corpus, tmp_path):
    folder = corpus.rename(tmp_path / "takes [2]")
    assert [
        own["name"] for own in json.loads(cli("check", folder / "0?.flac", "--json").stdout)
    ] == ["01", "04", "05"]
    assert "*.ogg" in cli("check", folder / "*.ogg", status=1).stderr


def test_a_program_is_started_with_no_console(monkeypatch):
    for name, value in {"DETACHED_PROCESS": 8, "CREATE_NO_WINDOW": 0x08000000}.items():
        monkeypatch.setattr(subprocess, name, value, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: options["creationflags"])
    assert praat_plugin.launch(["praat"]) == 0x08000000


def test_a_sound_that_two_ask_for_at_once_is_decoded_once(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.ogg", np.zeros(8000), 8000)
    decode, copies = audio._decode, []

    def slowly(path, copy):
        copies.append(copy)
        time.sleep(0.3)
        decode(path, copy)

    monkeypatch.setattr(audio, "_decode", slowly)
    with ThreadPoolExecutor(2) as pool:
        sounds = list(
            pool.map(audio.open_audio, [tmp_path / "a.ogg"] * 2, [tmp_path / "cache"] * 2)
        )
    assert len(copies) == 1
    assert [sound.frames for sound in sounds] == [8000, 8000]


@pytest.mark.parametrize("script", ["visit.praat", "plugin_ProsodyStudio/exchange.praat"])
def test_in_praat_7_a_script_asks_for_trust_before_it_does_anything(script, tmp_path):
    text = (ROOT / "plugins" / script).read_text(encoding="utf-8")
    refused = text.replace("praatVersion", "7000").replace("askForTrust ()", "0")
    (tmp_path / "a.praat").write_text(refused + "@handOver\n" * ("handOver" in text))
    done = subprocess.run(
        [program("praat"), "--no-pref-files", "--run", tmp_path / "a.praat"],
        capture_output=True,
        text=True,
    )
    assert "needs your trust" in done.stderr


@pytest.fixture
def odd_home(tmp_path, monkeypatch):
    """With our Python in a folder of an awkward name."""
    python = tmp_path / "it's $5 100%" / "python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\necho "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("XDG_DATA_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


def test_the_linux_launcher(odd_home):
    cli("launcher")
    entry = configparser.RawConfigParser()
    entry.read(path := odd_home / ".local/share/applications/prosody-studio.desktop")
    fields = entry["Desktop Entry"]
    assert fields["Exec"] == f'"{odd_home}/it\'s \\\\$5 100%%/python" -P -m prosody_studio open %f'
    assert (fields["Terminal"], QImage(fields["Icon"]).width()) == ("false", 256)
    cli("launcher", "--remove")
    assert not path.exists()


def test_the_mac_launcher(odd_home, qapp):
    contents = add_launcher("darwin") / "Contents"
    program = (
        contents
        / "MacOS"
        / plistlib.loads((contents / "Info.plist").read_bytes())["CFBundleExecutable"]
    )
    assert subprocess.check_output([program], text=True) == "-P -m prosody_studio\n"
    assert (contents / "Resources/icon.icns").read_bytes()[16:] == ICON.read_bytes()


def test_the_windows_launcher(odd_home, monkeypatch, qapp):
    asked = {}
    monkeypatch.setattr(
        subprocess,
        "run",
        lambda _, env, **__: asked.update(env) or subprocess.CompletedProcess([], 0),
    )
    assert str(add_launcher("win32")) == asked["LINK"]
    assert asked["TARGET"].endswith("pythonw.exe")
    assert QImage(asked["ICON"]).width() == 256


def test_a_script_in_the_current_folder_is_not_taken_for_a_library(corpus):
    (corpus / "re.py").write_text("raise SystemExit('imported')")
    command = [Path(sys.executable).with_name("prosody-studio"), "check", "01.flac"]
    assert subprocess.run(command, cwd=corpus, capture_output=True).returncode == 0
