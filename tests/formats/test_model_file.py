import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosody_studio.analyses.registry import kind_of, load_model, save_model
from prosody_studio.analyses.running import analyse
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.model_file import BUNDLED
from tests.support import FIXTURES, cli, load_first

KINDS = ("events", "sfc", "intonation")


def members(kind):
    with zipfile.ZipFile(FIXTURES / "format-1" / f"{kind}.npz") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(files, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_models_of_format_2_still_annotate(corpus):
    models = tuple(sorted((FIXTURES / "format-2").glob("*.npz")))
    recording = load_first(
        corpus, models=models, parser="none", only=("events", "sfc", "prominence", "labels")
    )
    names = [tier.name for tier in analyse(recording).grid().tiers]
    assert {"events-auto", "sfc-modality-auto", "prominence-auto", "edge-auto"} <= set(names)
    assert load_model(models[-1]).band("DC", 5, 0)
    assert set(recording.models_used) == set(models)


def test_models_of_format_1_still_annotate(corpus, tmp_path):
    models = [part for kind in KINDS for part in ("--model", FIXTURES / "format-1" / f"{kind}.npz")]
    cli("annotate", corpus / "01.flac", "--out", tmp_path / "theirs", *models)
    cli("annotate", corpus / "01.flac", "--out", tmp_path / "ours")
    for name in ("01.syllables.csv", "01.intonation.PitchTier"):
        assert (tmp_path / "theirs" / name).read_text() != (tmp_path / "ours" / name).read_text()


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*-*.npz")), ids=lambda path: path.stem)
def test_saving_loses_nothing(path, tmp_path):
    model = load_model(path)
    save_model(model, tmp_path / "again.npz")
    again = load_model(tmp_path / "again.npz")
    assert path.stem.startswith(kind_of(again))
    as_text = [json.dumps(m.to_fields(), default=np.ndarray.tolist) for m in (model, again)]
    assert as_text[0] == as_text[1]


def test_a_newer_model_is_refused_untouched(corpus, tmp_path):
    files = members("sfc")
    files["header.json"] = files["header.json"].replace(b'"format": 1', b'"format": 99')
    before = packed(files, tmp_path / "new.npz").read_bytes()
    done = cli(
        "annotate", corpus, "--out", tmp_path / "out", "--model", tmp_path / "new.npz", status=1
    )
    assert "new.npz: made by a newer Prosody Studio" in done.stderr
    assert (tmp_path / "new.npz").read_bytes() == before


def test_pickles_lying_shapes_and_bombs_are_refused(tmp_path):
    np.save(pickled := io.BytesIO(), np.array([print], dtype=object), allow_pickle=True)
    np.lib.format.write_array_header_1_0(
        huge := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    )
    for number, content in enumerate((pickled.getvalue(), huge.getvalue(), bytes(300 * 2**20))):
        with pytest.raises(ProsodyError, match=r"damaged|unpacks to over"):
            load_model(packed(members("sfc") | {"0.npy": content}, tmp_path / f"{number}.npz"))


@settings(max_examples=400)
@given(st.sampled_from(KINDS), st.data())
def test_a_damaged_model_loads_or_is_named(tmp_path_factory, kind, choices):
    files = members(kind)
    name = choices.draw(st.sampled_from(["header.json", *files]))
    for _ in range(choices.draw(st.integers(1, 3))):
        place = choices.draw(st.integers(0, len(files[name])))
        noise = choices.draw(
            st.sampled_from([b"", b"0", b"-1", b"null", b"[", b"\xff\xff", b'"', b"1e999"])
        )
        files[name] = (
            files[name][:place] + noise + files[name][place + choices.draw(st.integers(0, 4)) :]
        )
    path = packed(files, tmp_path_factory.mktemp("fuzz") / "m.npz")
    if choices.draw(st.integers(0, 4)) == 0:
        data = bytearray(path.read_bytes())
        data[choices.draw(st.integers(0, len(data) - 1))] ^= 0xFF
        path.write_bytes(data)
    try:
        assert kind_of(load_model(path)) == kind
    except ProsodyError as error:
        assert str(error).startswith(str(path))
