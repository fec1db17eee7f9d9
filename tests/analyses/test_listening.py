import numpy as np
import parselmouth
import pytest

from prosody_studio.analyses.listening import CONTOURS, Request, render, score_of
from prosody_studio.analyses.running import analyse
from prosody_studio.annotation.tracks import Track, semitones
from prosody_studio.pitch import resynthesis
from prosody_studio.pitch.resynthesis import Score, heard_times
from tests.support import cli, load_first


@pytest.fixture
def recording(data):
    found = load_first(data / "siwis" / "neut_parl_s01_0008.wav")
    return found.sound, analyse(found)


def f0_of(samples, rate):
    pitch = parselmouth.Sound(samples.astype(float), rate).to_pitch(0.01, 110, 550)
    voiced = pitch.selected_array["frequency"] > 0
    return Track(pitch.xs()[voiced], pitch.selected_array["frequency"][voiced])


def miss(audio, score, start, end):
    """The median distance in semitones between the F0 of the sound and the one asked for."""
    heard, clock = f0_of(audio.samples, audio.rate), heard_times(score, start, end)
    assert len(heard) > 60
    wanted = np.interp(
        np.interp(heard.times, clock.times, clock.values), score.f0_hz.times, score.f0_hz.values
    )
    return np.median(np.abs(semitones(heard.values / wanted)))


@pytest.mark.parametrize("contour", CONTOURS)
@pytest.mark.parametrize(("speed", "hums"), [(1, False), (0.5, False), (1, True)])
def test_the_sound_has_the_contour_asked_for(recording, contour, speed, hums):
    sound, annotated = recording
    score = score_of(annotated, contour, 0.5, 3.5).slowed(speed)
    audio = render(Request.of(annotated, None if hums else sound, score, 0.5, 3.5))
    assert miss(audio, score, 0.5, 3.5) < 0.3
    assert audio.duration == pytest.approx(heard_times(score, 0.5, 3.5).times[-1], abs=0.005)
    assert contour == "sfc" or audio.duration == pytest.approx(3 / speed, abs=0.005)


def test_slowing_the_original_keeps_its_pitch(recording):
    sound, annotated = recording
    slow = render(Request.of(annotated, sound, Score().slowed(0.5), 0.5, 3.5))
    assert miss(slow, Score(annotated.f0.known()).slowed(0.5), 0.5, 3.5) < 0.3


def test_a_long_stretch_is_done_in_pieces_that_join(recording, monkeypatch):
    monkeypatch.setattr(resynthesis, "_PIECE_SECONDS", 1)
    sound, annotated = recording
    score = Score(Track(np.array([0.0, 4]), np.array([300.0, 150])))
    audio = render(Request.of(annotated, sound, score, 0, 4))
    assert audio.duration == pytest.approx(4, abs=0.002)
    assert miss(audio, score, 0, 4) < 0.2


def test_the_four_listening_conditions(data, tmp_path):
    source = data / "siwis" / "neut_parl_s01_0008.wav"
    cli("resynthesise", source, "--out", tmp_path, "--set", "perception")
    original, distances = parselmouth.Sound(str(source)), {}
    spoken = f0_of(original.values[0], original.sampling_frequency)
    for name in ("stylised", "labels", "text", "random"):
        made = parselmouth.Sound(str(tmp_path / f"{source.stem}.{name}.wav"))
        assert made.duration == pytest.approx(original.duration, abs=0.002)
        heard = f0_of(made.values[0], made.sampling_frequency)
        distances[name] = np.median(
            np.abs(semitones(heard.values / np.interp(heard.times, spoken.times, spoken.values)))
        )
    assert distances["stylised"] < 0.5 < distances["labels"] < distances["random"]
