"""The installed program, a real X server and the real Praat."""

import os
import shutil
import subprocess
from contextlib import suppress

import pytest

from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.export.praat_plugin import NAME, preference_folders
from tests.support import COMMAND, cli, program, read_in_praat, run_praat, until

AWKWARD = 'l\'été "à" Noël $x'


class Screen:
    def __init__(self, display):
        self.env = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}

    def xdotool(self, *words):
        return subprocess.run(
            [program("xdotool"), *map(str, words)], env=self.env, capture_output=True, text=True
        ).stdout

    def window(self, title):
        return until(lambda: self.xdotool("search", "--onlyvisible", "--name", title).split())[0]

    def keys(self, title, *keys):
        self.xdotool(
            "windowfocus", "--sync", self.window(title), "sleep", 0.2, "key", "--delay", 80, *keys
        )

    def close(self):
        for window in self.xdotool("search", "--name", ".").split():
            with suppress(ValueError, ProcessLookupError):
                os.kill(int(self.xdotool("getwindowpid", window)), 9)


@pytest.fixture
def screen(home):
    ours, theirs = os.pipe()
    server = subprocess.Popen(
        [program("Xvfb"), "-displayfd", str(theirs), "-screen", "0", "1366x768x24", "-noreset"],
        pass_fds=[theirs],
        stderr=subprocess.DEVNULL,
    )
    screen = Screen(f":{os.read(ours, 16).decode().strip()}")
    screen.env["HOME"] = str(home)
    yield screen
    screen.close()
    server.terminate()
    server.wait()


def corrections(folder):
    corpus = Corpus(find_recordings(folder), "anna")
    return {
        key.name: change
        for key, change in corpus.corrections(corpus.recordings[0]).changes.items()
        if key.occurrence >= 0
    }


def test_a_real_window_is_edited_killed_and_exported(screen, corpus, tmp_path):
    process = subprocess.Popen(
        [*COMMAND, corpus, "--annotator", "anna"], env=screen.env, stderr=subprocess.PIPE
    )
    until(lambda: screen.keys("01 .* Prosody Studio", "Right", "t") or corrections(corpus))
    screen.xdotool("mousemove", 700, 150, "click", 1)
    screen.keys("Prosody Studio", "ctrl+s")
    screen.keys("^Export$", "Return")
    exported = until(lambda: list(tmp_path.glob("corpus-corrected/01.TextGrid")))[0]
    process.kill()
    assert b"Traceback" not in process.communicate()[1]
    assert {label for _, label in read_in_praat(exported)["intsint"]} == {"T"}
    assert corrections(corpus).keys() == {"momel", "intsint"}


def test_edits_made_in_praat_come_back(screen, corpus, tmp_path):
    program("praat")
    corpus = corpus.rename(tmp_path / AWKWARD)
    subprocess.Popen([*COMMAND, corpus, "--annotator", "anna"], env=screen.env)
    screen.keys("01 .* Prosody Studio", "ctrl+p")
    pause, editor = screen.window("^Pause: Prosody"), screen.window("TextGrid 01")
    screen.xdotool("windowmove", pause, 800, 620, "windowmove", editor, 0, 0, "windowraise", editor)
    screen.xdotool("sleep", 0.5, "mousemove", "--window", editor, 300, 45, "click", 1)
    screen.keys("TextGrid 01", "x")
    screen.xdotool(
        "windowraise", pause, "sleep", 0.3, "mousemove", "--window", pause, 245, 78, "click", 1
    )
    assert [entry.label for entry in until(lambda: corrections(corpus))["words"].added] == ["x"]


@pytest.fixture
def praat_home(tmp_path, corpus):
    """A home folder with an awkward name, the plugin, and a recording."""
    home = shutil.copytree(corpus, tmp_path / AWKWARD)
    cli("praat-plugin", "install", env=os.environ | {"HOME": str(home), "XDG_CONFIG_HOME": ""})
    return home


def button(name):
    """A script cannot press a plugin's button, but it can run what the button runs."""
    return f'runScript: preferencesDirectory$ + "/{NAME}/{name}.praat"'


def selecting(home, *lines):
    script = home / "user.praat"
    script.write_text(
        "\n".join(
            [
                'sound = Read from file: "01.flac"',
                'grid = Read from file: "01.TextGrid"',
                "selectObject: sound, grid",
                *lines,
            ]
        )
    )
    return script


def test_annotate_prosody_returns_a_textgrid_and_a_pitchtier(praat_home):
    script = selecting(
        praat_home,
        "for each to 2\nselectObject: each\nShift times by: 10\nendfor\nselectObject: sound, grid",
        button("annotate"),
        'result = selected ("TextGrid")\ntargets = selected ("PitchTier")\nselectObject: targets',
        "first = Get time from index: 1\nselectObject: result",
        'Save as text file: "result.TextGrid"\nappendInfoLine: first',
    )
    assert 10.1 < float(run_praat(script, home=praat_home)) < 10.7
    tiers = read_in_praat(praat_home / "result.TextGrid")
    assert list(tiers)[:3] == ["words", "syllables", "phones"]
    assert {"momel-auto", "intsint-auto", "events-auto"} <= tiers.keys()
    assert not list(praat_home.glob("prosody-studio-*"))


def test_open_in_prosody_studio_does_not_hold_praat_up(praat_home, screen, monkeypatch):
    for name in ("DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.setenv(name, screen.env[name])
    assert (
        run_praat(
            selecting(praat_home, button("open"), 'appendInfoLine: "free"'),
            home=praat_home,
        )
        == "free\n"
    )
    assert screen.window("01 .* Prosody Studio")


def test_the_plugin_goes_where_each_praat_looks_and_can_be_removed(praat_home, monkeypatch):
    assert (praat_home / ".config" / "praat" / NAME / "setup.praat").exists()
    cli(
        "praat-plugin",
        "uninstall",
        env=os.environ | {"HOME": str(praat_home), "XDG_CONFIG_HOME": ""},
    )
    assert not list(praat_home.rglob(NAME))
    monkeypatch.setenv("APPDATA", "roaming")
    assert [folder.name for folder in preference_folders("darwin")] == ["Praat Prefs", "Praat"]
    assert preference_folders("win32")[1].parts == ("roaming", "Praat")
