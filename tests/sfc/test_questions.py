"""Functions from any tier, several speakers, and what each function is worth."""

import json
from itertools import product

import numpy as np
import pytest

from prosody_studio.analyses.registry import load_model
from prosody_studio.analyses.running import analyse
from prosody_studio.annotation.tiers import Interval, Tier
from prosody_studio.annotation.tracks import Track
from prosody_studio.formats.real_tier import format_real_tier
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from tests.support import aligned, cli, grid, load_first, rewrite

TUNES = {"rise": lambda t: 8 * t**2 - 2.7, "fall": lambda t: 2.7 - 8 * t**2, "DC": lambda t: 0 * t}
SPANS = {"ann": 1.0, "bob": 0.6, "cy": 1.4, "di": 1.0}


def record(path, tune, hertz, span, shift=0.0):
    """A tune, and a label `colour` that means nothing."""
    random = np.random.default_rng(list(path.name.encode()))
    tiers = aligned("|".join(["mama=m a m a"] * int(random.integers(2, 5))))
    end = tiers[0].end
    labels = (("tune", tune), ("colour", str(random.choice(["red", "blue"]))))
    path.parent.mkdir(parents=True, exist_ok=True)
    write_textgrid(
        grid(*tiers, *(Tier(name, 0, end, (Interval(0, end, text),)) for name, text in labels)),
        path,
    )
    times = np.arange(0.005, end, 0.01)
    pitch = span * TUNES[tune](times / end) + shift + random.normal(0, 0.3, len(times))
    path.with_suffix(".PitchTier").write_text(
        format_real_tier(Track(times, hertz * 2 ** (pitch / 12)), "PitchTier", 0, end)
    )


@pytest.fixture(scope="module")
def tunes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tunes")
    for (number, (name, span)), take in product(enumerate(SPANS.items()), range(12)):
        record(
            folder / "corpus" / name / f"{name}{take}.TextGrid",
            ("rise", "fall")[take % 2],
            110 + 35 * number,
            span,
        )
    sources = [
        "--functions-from",
        "tune",
        "--functions-from",
        "colour",
        "--language",
        "fr",
        "--no-segments",
    ]
    cli(
        "train",
        "sfc",
        folder / "corpus",
        "--out",
        folder / "m.npz",
        "--study",
        "--jobs",
        1,
        *sources,
    )
    return folder


def test_speakers_share_contours_and_have_a_register_and_a_span_each(tunes):
    model = load_model(tunes / "m.npz")
    assert {"rise", "fall", "colour:red"} <= set(model.generators)
    assert "DC" not in model.generators
    spans = dict(zip(model.names, model.spans, strict=True))
    assert spans["cy"] / spans["ann"] == pytest.approx(1.4, abs=0.1)
    assert spans["bob"] / spans["ann"] == pytest.approx(0.6, abs=0.1)
    lively, flat = (np.ptp(model.contour_of(name, "rise", 6, 0)[:, :3]) for name in ("cy", "bob"))
    assert lively > 1.8 * flat


def test_a_study_tells_a_function_from_a_label_that_means_nothing(tunes, tmp_path):
    model = load_model(tunes / "m.npz")
    found = model.findings
    assert found.held_out == "speakers"
    assert found.silenced["rise"].f0[1] > 0.5
    assert abs(found.losses["colour:red"].f0[0]) < 0.1
    assert model.band("rise", 6, 0)[0][-1, 2] > model.band("fall", 6, 0)[1][-1, 2]
    views = {
        "rise (n": ["compare", "--function", "rise", "--function", "fall"],
        "rise, cy": ["compare", "--function", "rise", "--speaker", "cy"],
        "silenced": ["losses"],
    }
    for text, view in views.items():
        cli(
            "figure",
            tunes / "corpus",
            "--model",
            tunes / "m.npz",
            "--out",
            tmp_path / "a.svg",
            "--view",
            *view,
            timeout=120,
        )
        assert text in (tmp_path / "a.svg").read_text()


def test_a_new_speakers_register_does_not_follow_each_recording(tunes, tmp_path):
    for take in range(6):
        record(tmp_path / "eve" / f"{take}.TextGrid", "rise", 300, 1.4, shift=take - 2.5)
    found = [
        analyse(
            load_first(
                tmp_path / "eve" / f"{take}.TextGrid", models=(tunes / "m.npz",), language="fr"
            )
        ).decompositions[0]
        for take in (0, 5)
    ]
    assert found[0].means[0, 0] == found[1].means[0, 0] == pytest.approx(12 * np.log2(300), abs=1.2)
    assert found[0].registers[0].span > 1.15
    assert found[0].foreign
    assert found[0].fit(range(len(found[0].means)))["r"] > 0.95


def test_the_model_remembers_its_tiers_and_says_what_it_misses(tunes, tmp_path):
    record(tmp_path / "new" / "a.TextGrid", "DC", 200, 1)
    record(tmp_path / "new" / "b.TextGrid", "rise", 200, 1)
    rewrite(tmp_path / "new" / "b.TextGrid", lambda own: None if own.name == "colour" else own)
    said = cli(
        "annotate",
        tmp_path / "new",
        "--out",
        tmp_path / "out",
        "--model",
        tunes / "m.npz",
        "--only",
        "sfc",
        "--language",
        "fr",
    )
    assert "has not learnt tune:DC" in said.stderr
    assert "tier 'colour', which is missing" in said.stderr
    written = read_textgrid(tmp_path / "out" / "b.TextGrid").grid
    assert [entry.label for entry in written.find("sfc-from-tune-auto").entries] == [":FF", ":rise"]
    assert (
        "no recording has a label on a tier 'tunes'"
        in cli("evaluate", "sfc", tmp_path / "new", "--functions-from", "tunes", status=1).stderr
    )


def test_tunes_are_predicted_for_unseen_speakers(data):
    scores = json.loads(
        cli("evaluate", "sfc", data / "bestiary", "--functions-from", "contour", "--json").stdout
    )
    assert (scores["held_out"], scores["speakers"]) == ("speakers", 19)
    assert scores["test"]["f0_within_utterance"]["r"] > 0.6
