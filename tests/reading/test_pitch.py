"""F0 of recordings as they are really made."""

import numpy as np
import pytest
import soundfile

from prosody_studio.analyses.running import analyse
from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.annotation.tracks import Audio
from prosody_studio.formats.textgrid import write_textgrid
from prosody_studio.pitch import robust
from prosody_studio.reading.doubts import doubts
from tests.support import cli, load_first, voice

RATE = 16000


@pytest.fixture(scope="module")
def woman(data):
    return soundfile.read(min((data / "siwis").glob("*.wav")))[0]


@pytest.fixture(scope="module")
def man(data):
    return soundfile.read(data / "fda" / "rl040.flac")[0]  # Played slower, so under 130 Hz.


def load(folder, samples, **options):
    soundfile.write(folder / "a.wav", samples, RATE, "FLOAT")
    return load_first(folder / "a.wav", **options)


def share_alike(found, wanted, start=0.0):
    voiced = wanted.known()
    ours = found.values[found.times.searchsorted(voiced.times + start - 0.005)]
    return np.mean(np.abs(ours / voiced.values - 1) < 0.1)


@pytest.mark.parametrize("pitch", ["robust", "praat"])
@pytest.mark.parametrize("fault", ["knock", "hum", "far", "lower"])
def test_neither_level_nor_range_is_misled(tmp_path, woman, man, fault, pitch):
    speech = man if fault == "lower" else woman
    wanted = load(tmp_path, speech, pitch=pitch).pitch.frames
    before = {
        "knock": np.zeros(RATE),
        "hum": np.zeros(8 * RATE),
        "far": woman,
        "lower": np.tile(woman, 4),
    }[fault]
    before = before[: len(before) // 160 * 160]
    samples = np.append(before, speech / {"knock": 40, "far": 16}.get(fault, 1))
    if fault == "knock":
        samples[800:1000] = np.random.default_rng(0).uniform(-1, 1, 200)
    if fault == "hum":
        samples += voice(np.full(len(samples), 60.0)).samples * woman.std() / 3
    found = load(tmp_path, samples, pitch=pitch).pitch.frames
    assert share_alike(found, wanted, len(before) / RATE) > 0.85


def test_whisper_is_unvoiced(tmp_path, woman):
    from scipy import ndimage, signal

    envelope = ndimage.uniform_filter1d(np.abs(signal.stft(woman, nperseg=256)[2]), 7, axis=0)
    breath = signal.stft(np.random.default_rng(0).normal(size=len(woman)), nperseg=256)[2]
    outcome = analyse(load(tmp_path, signal.istft(envelope * breath)[1], only=("momel",))).outcomes
    assert outcome["momel"].reason == "no voiced speech was found"


def test_creak_is_tracked_and_does_not_bend_the_melody(tmp_path):
    f0_hz = np.concatenate([np.linspace(240, 190, RATE), np.linspace(70, 60, RATE // 4)])
    annotated = analyse(load(tmp_path, np.pad(voice(f0_hz).samples, 3200), only=("momel",)))
    assert annotated.f0.between(1.27, 1.38).values == pytest.approx(65, abs=5)
    assert annotated.melody.targets.values.min() > 175
    assert [span.label for span in annotated.melody.stylised.suspects] == ["creak"]


@pytest.mark.parametrize("f0_hz", [55, 110, 440, 880])
def test_a_held_vowel_is_not_taken_for_hum(f0_hz):
    found = robust.track_robustly(voice(np.full(2 * RATE, float(f0_hz)))).f0.between(0.1, 1.9)
    assert found.values == pytest.approx(f0_hz, rel=0.005)


def test_a_glide_is_followed_across_blocks(monkeypatch):
    monkeypatch.setattr(robust, "_BLOCK_SECONDS", 2)
    f0 = robust.track_robustly(voice(np.linspace(120, 220, 5 * 44100), 44100)).f0.between(
        0.05, 4.95
    )
    assert f0.values == pytest.approx(120 + 20 * f0.times, abs=0.6)


def test_confidence_tells_wrong_frames_from_right_ones(data):
    wrong, sure = [], []
    for path in sorted((data / "fda").glob("*04?.flac")):
        samples, rate = soundfile.read(path, dtype="float32")
        f0, confidence = robust.track_robustly(Audio(samples, rate))
        times, truth = np.loadtxt(path.with_suffix(".reference.csv"), delimiter=",", skiprows=1).T
        frames = f0.times.searchsorted(times - 0.005).clip(max=len(f0) - 1)
        wrong += list(np.abs(np.nan_to_num(f0.values[frames]) - truth) > 0.2 * truth)
        sure += list(confidence[frames] > 0.9)
    wrong, sure = np.array(wrong), np.array(sure)
    assert wrong.mean() < 0.06
    assert wrong[~sure].mean() > 5 * wrong[sure].mean()


def test_channels_in_opposite_phase_do_not_cancel(tmp_path, woman):
    wanted = load(tmp_path, woman).pitch.frames
    assert share_alike(load(tmp_path, np.column_stack([woman, -woman])).pitch.frames, wanted) == 1


def test_each_speaker_is_tracked_on_their_own_channel(tmp_path):
    times = np.arange(3 * RATE) / RATE
    ann, bob = (
        voice(220 + 9 * times).samples * (times < 2),
        voice(130 - 9 * times).samples * (times > 1),
    )
    stereo = np.column_stack([bob + ann / 20, ann + bob / 20])
    assert [doubt.kind for doubt in doubts(load(tmp_path, stereo))] == ["channels"]
    assert load(tmp_path, stereo, channel=1).pitch.frames.between(1.5, 1.51).values < 130
    assert (
        "no channel 3"
        in cli("annotate", tmp_path, "--out", tmp_path / "o", "--channel", 3, status=1).stderr
    )
    tiers = (
        gapless_tier(
            f"{who} - words", 0, 3, [Interval(t, t + 1, "la"), Interval(t + 1, t + 2, "ma")]
        )
        for who, t in (("Ann", 0), ("Bob", 1))
    )
    write_textgrid(TextGrid(0, 3, tuple(tiers)), tmp_path / "a.TextGrid")
    recording = load(tmp_path, stereo)
    both = [recording.pitch_of(s).frames.between(1.5, 1.51).values[0] for s in recording.speeches]
    assert (both, doubts(recording)) == (pytest.approx([233.5, 116.5], abs=1), [])


def test_a_pitchtier_can_be_chosen_over_the_audio(tmp_path, woman):
    assert [d.kind for d in doubts(load(tmp_path, woman, pitch="pitchtier"))] == ["no pitchtier"]
    points = "".join(f"{i / 100}\n99\n" for i in range(100))
    (tmp_path / "a.PitchTier").write_text(
        f'File type = "ooTextFile"\n"PitchTier"\n0\n2\n100\n{points}'
    )
    assert load(tmp_path, woman).pitch.usual_hz[0] > 120
    assert load(tmp_path, woman, pitch="pitchtier").pitch.usual_hz == (99, 99)
