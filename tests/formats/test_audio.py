import numpy as np
import parselmouth
import pytest
import soundfile

from prosody_studio.errors import ProsodyError
from prosody_studio.formats.audio import open_audio
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from tests.support import cli, grid, tier, voice

TONE = voice(np.linspace(120, 200, 48000), 48000).samples


@pytest.mark.parametrize(
    ("name", "subtype"),
    [("a.wav", s) for s in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW")]
    + [
        ("a.flac", "PCM_24"),
        ("a.aiff", "PCM_16"),
        ("a.nist", "PCM_16"),
        ("a.mp3", "MPEG_LAYER_III"),
    ],
)
def test_samples_equal_praats(tmp_path, name, subtype):
    soundfile.write(tmp_path / name, TONE, 48000, subtype)
    praats = parselmouth.Sound(str(tmp_path / name)).values[0]
    assert open_audio(tmp_path / name, tmp_path).read().samples == pytest.approx(praats, abs=1e-6)


@pytest.mark.parametrize(("name", "subtype"), [("a.ogg", "VORBIS"), ("a.opus", "OPUS")])
def test_ogg_and_opus_keep_time(tmp_path, name, subtype):
    soundfile.write(tmp_path / name, TONE, 48000, subtype, format="OGG")
    part = open_audio(tmp_path / name, tmp_path).read(0.5, 0.75).samples
    assert np.corrcoef(part, TONE[24000:36000])[0, 1] > 0.98


def test_channels_are_mixed_or_chosen(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.column_stack([TONE, 0 * TONE]), 48000, "FLOAT")
    assert open_audio(tmp_path / "a.wav", tmp_path).read().samples == pytest.approx(TONE / 2)
    assert not open_audio(tmp_path / "a.wav", tmp_path, channel=1).read().samples.any()


@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_a_truncated_file_gives_what_it_has(tmp_path, name):
    soundfile.write(path := tmp_path / name, TONE, 48000)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    samples = open_audio(path, tmp_path).read().samples
    assert 16000 < len(samples) < 32000
    assert samples == pytest.approx(TONE[: len(samples)], abs=1e-4)


def test_an_unsupported_format_says_how_to_convert_it(tmp_path):
    (tmp_path / "talk.m4a").write_bytes(b"\0\0\0\x20ftypM4A " + bytes(200))
    with pytest.raises(ProsodyError, match=r"talk\.m4a.*ffmpeg -i"):
        open_audio(tmp_path / "talk.m4a", tmp_path)


def test_odd_audio_is_annotated_and_reported(tmp_path):
    (corpus := tmp_path / "corpus").mkdir()
    for name, samples in {
        "silent": 0 * TONE,
        "short": TONE[:200],
        "long": TONE,
        "cut": TONE,
    }.items():
        soundfile.write(corpus / f"{name}.wav", samples, 48000)
        write_textgrid(grid(tier("words", "le|chat", 0.25)), corpus / f"{name}.TextGrid")
    (corpus / "cut.wav").write_bytes((corpus / "cut.wav").read_bytes()[:30000])
    done = cli("annotate", corpus, "--out", tmp_path / "out", "--language", "en")
    assert "skipped momel for short, silent: no voiced speech" in done.stderr
    assert (
        read_textgrid(tmp_path / "out" / "long.TextGrid").grid.find("momel-auto").starts.max()
        <= 0.5
    )
    said = cli("check", corpus).stdout
    for oddity in (
        "is silent",
        "too short",
        "truncated",
        "lasts 1.00 s but the TextGrid ends at 0.50 s",
    ):
        assert oddity in said
