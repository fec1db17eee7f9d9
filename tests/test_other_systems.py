"""The rules of Windows and of Praat 7, imitated."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile

from prosody_studio.export import praat_plugin
from prosody_studio.formats import audio
from tests.support import ROOT, cli, program


def test_wildcards_are_expanded_where_the_shell_leaves_them(corpus, tmp_path):
    folder = corpus.rename(tmp_path / "takes [2]")
    assert [
        own["name"] for own in json.loads(cli("check", folder / "0?.flac", "--json").stdout)
    ] == ["01", "02", "03"]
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
