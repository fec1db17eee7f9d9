import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prosody_studio.annotation.spline import sampled, spline
from prosody_studio.annotation.tracks import Audio, Track, semitones
from prosody_studio.formats.audio import open_audio, write_wav
from prosody_studio.pitch import intsint, tracking
from prosody_studio.pitch.momel import classic_targets
from prosody_studio.pitch.refinement import refined_targets
from prosody_studio.pitch.robust import track_robustly
from tests.support import voice

PLANTED = Track(
    np.array([0.1, 0.5, 0.9, 1.4, 1.8, 2.3]), np.array([150.0, 230, 140, 260, 170, 120])
)
LIMITS = tracking.PitchRange(75, 600)


def own_range(file):
    return tracking.range_of(track_robustly(file).f0)


def sound(audio, folder):
    write_wav(audio, folder / "a.wav")
    return open_audio(folder / "a.wav", folder)


def test_the_spline_is_two_parabolas_meeting_midway():
    targets = Track(np.array([1.0, 2.0]), np.array([100.0, 180.0]))
    found = spline(targets, np.array([0, 1, 1.25, 1.5, 1.75, 2, 3]))
    assert found == pytest.approx([100, 100, 110, 140, 170, 180, 180])


@pytest.mark.parametrize("method", [classic_targets, refined_targets])
def test_planted_targets_are_found(method):
    found = method(sampled(PLANTED, 0.1, 2.3), LIMITS)
    for time, f0_hz in zip(PLANTED.times[1:-1], PLANTED.values[1:-1], strict=True):
        nearest = np.abs(found.times - time).argmin()
        assert found.times[nearest] == pytest.approx(time, abs=0.04)
        assert found.values[nearest] == pytest.approx(f0_hz, rel=0.03)
    assert len(found) <= len(PLANTED) + 1


def test_refinement_ignores_consonant_dips_and_octave_jumps():
    truth = sampled(PLANTED, 0.1, 2.3)
    spoilt = truth.values.copy()
    spoilt[58:62] *= 0.85
    spoilt[100:108] *= 2
    spoilt[150:156] /= 2
    found = refined_targets(Track(truth.times, spoilt), LIMITS)
    assert np.abs(semitones(spline(found, truth.times) / truth.values)).max() < 0.7


@given(st.lists(st.tuples(st.floats(76, 599) | st.just(np.nan), st.integers(1, 40)), max_size=12))
def test_targets_stay_in_order_and_in_bounds(runs):
    values = np.array([value for value, count in runs for _ in range(count)], dtype=float)
    f0 = Track(np.arange(len(values)) * 0.01, values)
    for found in (classic_targets(f0, LIMITS), refined_targets(f0, LIMITS)):
        assert (np.diff(found.times) > 0).all()
        assert ((found.times >= 0) & (found.times <= len(values) * 0.01)).all()
        assert ((found.values >= 75) & (found.values <= 600)).all()


def test_decoding_follows_hirst():
    register = intsint.Register(200, 2.0)
    decoded = intsint.decode(np.arange(8.0), "MHLUSTDB", register)
    assert np.log2(decoded.values / 200) == pytest.approx(
        [0, 0.5, -0.25, 0.0625, 0.0625, 1, 0.5, -1]
    )


def test_planted_tones_and_register_are_recovered():
    tones, times = list("MTLHDDBUUTSB"), np.arange(12) * 0.3
    targets = intsint.decode(times, tones, intsint.Register(180, 1.2))
    register = intsint.fit_register(targets)
    assert register == pytest.approx((180, 1.2))
    assert intsint.encode(targets, register) == tones


def test_the_grid_search_equals_trying_each_register():
    random = np.random.default_rng(1)
    targets = Track(random.uniform(0.1, 0.8, 9).cumsum(), random.uniform(110, 300, 9))

    def error(register):
        decoded = intsint.decode(targets.times, intsint.encode(targets, register), register)
        return (np.log2(decoded.values / targets.values) ** 2).sum()

    mean = round(2 ** np.log2(targets.values).mean())
    grid = itertools.product(range(mean - 50, mean + 51), np.arange(5, 26) / 10)
    best = min(error(intsint.Register(*cell)) for cell in grid)
    assert error(intsint.fit_register(targets)) == pytest.approx(best)


def test_after_a_pause_the_tone_is_absolute():
    targets = Track(np.array([0, 0.2, 1.0]), np.array([200.0, 200, 200]))
    assert intsint.encode(targets, intsint.Register(200, 1)) == ["M", "S", "M"]


def test_f0_follows_a_glide_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(tracking, "_BLOCK_SECONDS", 1.5)
    file = sound(voice(np.linspace(120, 220, 5 * 16000)), tmp_path)
    f0 = tracking.track_f0(file, own_range(file)).between(0.05, 4.95)
    assert f0.values == pytest.approx(120 + 20 * f0.times, abs=0.5)


@pytest.mark.parametrize("samples", [np.zeros(16000), np.ones(40) / 2, np.zeros(0)])
def test_silence_and_scraps_have_no_f0(tmp_path, samples):
    file = sound(Audio(samples.astype(np.float32), 16000), tmp_path)
    assert len(tracking.track_f0(file, own_range(file)).known()) == 0


def test_the_curve_is_near_the_laryngograph(data, tmp_path):
    errors = []
    for path in sorted((data / "fda").glob("*04?.flac")):
        file = open_audio(path, tmp_path)
        f0, sure = track_robustly(file)
        targets = refined_targets(f0, tracking.range_of(f0), Track(f0.times, sure))
        table = np.loadtxt(path.with_suffix(".reference.csv"), delimiter=",", skiprows=1)
        times, truth = table[table[:, 1] > 0].T
        errors.append(np.abs(semitones(spline(targets, times) / truth)))
    assert np.concatenate(errors).mean() < 0.75 * 0.82


def test_a_low_last_syllable_after_a_consonant_is_no_octave_error():
    values = np.concatenate([np.full(60, 280.0), np.full(12, np.nan), np.linspace(175, 160, 12)])
    found = refined_targets(Track(np.arange(84) * 0.01, values), LIMITS)
    assert found.values[-1] == pytest.approx(165, abs=8)
