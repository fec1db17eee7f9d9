import json
from itertools import pairwise

import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call

from prosody_studio.analyses.sfc.functions import FunctionSources
from prosody_studio.analyses.sfc.learning import examples
from prosody_studio.annotation.speech import Syntax, Token
from prosody_studio.annotation.tiers import Tier, point
from prosody_studio.annotation.tracks import Track
from prosody_studio.formats.textgrid import read_textgrid
from prosody_studio.language.aligned import Phones, read_phones, read_words
from prosody_studio.language.segmentation import segment
from prosody_studio.sfc.derivation import derive
from prosody_studio.sfc.flesh import flesh_durations, flesh_f0, measured_durations
from prosody_studio.sfc.generator import generate, ramps
from prosody_studio.sfc.model import gradience, summed
from prosody_studio.sfc.scopes import Scope, read_scopes, scope_tier
from prosody_studio.sfc.skeleton import Rhythm, Skeleton
from prosody_studio.sfc.structure import performance_structure
from prosody_studio.sfc.superposition import superpose
from tests.support import ROOT, cli, load_first, tier


def planted(function, first, second):
    """Contours written with no thought of the generators' ramps."""
    place = np.arange(first + second)[:, None] + np.array([0.1, 0.5, 0.9, 0.5])
    if function == "DC":
        return 1.5 - 3 * (place / first) ** 2
    if function == "DG":
        return 2 * np.exp(-((place - first + 0.3) ** 2) / 1.5)
    if function == "DD":
        return 1.2 * np.sin(np.pi * place / first) * (place < first) - 0.6 * (place > first)
    return np.where(place < first, -1.0, 0.8 * (place - first) / second)


def test_planted_contours_are_recovered():
    random, scopes, sizes = np.random.default_rng(0), [], []
    for _ in range(400):
        start = sum(sizes)
        edges = start + np.append(0, random.integers(2, 6, random.integers(1, 5)).cumsum())
        sizes.append(edges[-1] - start)
        scopes.append(Scope("DC", start, edges[-1], edges[-1]))
        links = zip(edges, edges[1:], edges[2:], strict=False)
        scopes += [Scope(str(random.choice(["DG", "DD"])), *link) for link in links]
        scopes += [Scope("XX", a, a + 1, b) for a, b in pairwise(edges) if random.random() < 0.5]
    truth = [planted(scope.function, *scope.sizes) for scope in scopes]
    observed = summed(scopes, truth, sum(sizes)) + random.normal(0, 0.3, (sum(sizes), 4))
    observed[random.random(len(observed)) < 0.1, :3] = np.nan
    utterance_of = np.repeat(np.arange(len(sizes)), sizes)
    passes = list(superpose(observed, utterance_of, scopes))
    for function, weights in passes[-1].generators.items():
        own = [scope.sizes for scope in scopes if scope.function == function]
        found = np.vstack([generate(weights, ramps(*size)) for size in own])
        wanted = np.vstack([planted(function, *size) for size in own])
        assert np.corrcoef(found[:, :3].ravel(), wanted[:, :3].ravel())[0, 1] >= 0.95, function
        assert np.corrcoef(found[:, 3], wanted[:, 3])[0, 1] >= 0.95, function
    assert (passes[-1].error < passes[0].error).all()
    *_, again = superpose(observed, utterance_of, scopes)
    assert (again.generators["DG"] == passes[-1].generators["DG"]).all()


SPEECH = segment(
    read_words(tier("w", "papa||pipi", 0.4)),
    None,
    read_phones(tier("p", "p|a|p|a|||||p|i|p|i", 0.1)),
    "fr",
)
TIMES = np.arange(0.005, 1.2, 0.01)


def test_the_skeleton_samples_a_parabola_and_masks_what_is_unvoiced():
    f0 = 200 * 2 ** (50 * (TIMES - 0.15) ** 2 / 12)
    f0[TIMES > 1.1] = np.nan
    skeleton = Skeleton.measure(SPEECH, Track(TIMES, f0))
    assert skeleton.f0_hz[0] == pytest.approx(200 * 2 ** (50 * np.array([0.04, 0, 0.04]) ** 2 / 12))
    assert np.isnan(skeleton.f0_hz[3]).all()
    assert skeleton.unit_seconds == pytest.approx([0.2, 0.6, 0.2, 0.1])
    rhythm = Rhythm({name: (np.log(0.1), 0) for name in "pai"}, alpha=0.5, d0_seconds=0.3)
    assert rhythm.lengthening(skeleton) == pytest.approx(
        [0.2 / 0.25, 0.6 / 0.25, 0.2 / 0.25, 0.1 / 0.2]
    )


def test_an_octave_error_is_masked():
    speech = segment([], None, read_phones(tier("p", "|".join("pa" * 6), 0.1)), "fr")
    f0 = np.where((TIMES > 0.5) & (TIMES < 0.6), 400.0, 200.0)
    assert np.isnan(Skeleton.measure(speech, Track(TIMES, f0)).f0_hz[:, 1]).tolist() == [
        False,
        False,
        True,
        False,
        False,
        False,
    ]


def test_a_pause_emerges_between_words_from_saturated_lengthening():
    skeleton = Skeleton.measure(SPEECH, Track())
    rhythm = Rhythm(
        {"p": (np.log(0.1), 0.1), "a": (np.log(0.1), 0.4), "i": (np.log(0.1), 0.4)}, 0, 0.2
    )
    phones, pauses = flesh_durations(skeleton, np.array([3.0, 3, 1, 1]), rhythm, saturation=1)
    expected = rhythm.expected_seconds(skeleton)
    assert np.flatnonzero(pauses).tolist() == [3]
    assert phones[3:5] == pytest.approx(0.1 * np.exp([0.4, 0.1]))
    assert [phones[1:3].sum(), phones[3:5].sum() + pauses[3]] == pytest.approx(
        3 * expected[:2], rel=1e-3
    )
    assert np.log(phones[1] / 0.1) / 0.4 == pytest.approx(np.log(phones[2] / 0.1) / 0.1)
    assert measured_durations(skeleton).pauses[3] == pytest.approx(0.4)


def test_microprosody_is_added_back():
    f0 = Track(TIMES, np.where((TIMES > 0.2) & (TIMES < 0.3), 190.0, 200.0))
    skeleton = Skeleton.measure(SPEECH, f0)
    assert flesh_f0(skeleton, skeleton.f0_hz * 1.5, f0).values == pytest.approx(1.5 * f0.values)


def test_gradience_finds_a_louder_instance():
    scopes, contour = (
        [Scope("A", 0, 9, 9), Scope("A", 9, 18, 18)],
        np.outer(np.linspace(-3, 3, 9), np.ones(4)),
    )
    weighted = gradience(scopes, [contour, contour], np.vstack([contour, 0 * contour]))
    assert [own[0, 0] / -3 for own in weighted] == pytest.approx([2, 1], abs=0.2)


def test_the_notation_of_function_tiers():
    marks = Tier(
        "f", 0, 1.2, tuple(map(point, (0, 0.2, 0.4, 1.2), (":FF", ":DG", ":anything", ":FF"))), True
    )
    assert read_scopes(marks, SPEECH) == [Scope("DG", 0, 1, 2), Scope("anything", 1, 2, 4)]


def test_derived_functions_are_those_of_the_paper():
    speech = segment(
        read_words(tier("w", "le|tambour|bat,|les|gens|aimaient|le|port?")), None, Phones(), "fr"
    )
    parse = "DET 1 det,NOUN 2 nsubj,VERB 5 advcl,DET 4 det,NOUN 5 nsubj,VERB -1 root,DET 7 det,NOUN 5 obj"
    tokens = tuple(
        Token("", tag, int(head), link, 0) for tag, head, link in map(str.split, parse.split(","))
    )
    levels = derive(speech, Syntax(tokens, tuple((i,) for i in range(8)), "CoNLL-U"))
    found = {scope for level in levels.values() for scope in level}
    assert {
        Scope("QS", 0, 10, 10),
        Scope("ID", 0, 4, 10),
        Scope("DG", 4, 6, 8),
        Scope("DD", 6, 8, 10),
        Scope("XX", 0, 1, 3),
    } <= found


def test_written_tiers_read_back_to_the_same_scopes(data):
    for path in (
        ROOT / "sample_corpus" / "passage.flac",
        data / "rhapsodie" / "Rhap_D0009.TextGrid",
        data / "sfc-examples" / "chinese_003.wav",
    ):
        ((speech, parse),) = load_first(path).parsed
        events = np.random.default_rng(0).choice(4, len(speech.syllables), p=[0.7, 0.1, 0.1, 0.1])
        for name, scopes in derive(speech, parse, events).items():
            written = scope_tier(name, scopes, speech, 0, 999)
            assert read_scopes(written, speech) == scopes
            assert (np.diff(written.starts) > 0).all()


def test_the_papers_own_tiers_train_and_decompose(data, tmp_path):
    french, mandarin = (
        examples(load_first(path), FunctionSources())[0].scopes
        for path in sorted((data / "sfc-examples").glob("*.wav"))
    )
    assert french[:3] == [Scope("DC", 0, 14, 14), Scope("DG", 0, 3, 9), Scope("DD", 3, 9, 14)]
    assert mandarin[0] == Scope("C1", 0, 1, 2)
    said = cli(
        "train", "sfc", data / "sfc-examples", "--out", tmp_path / "m.npz", "--search"
    ).stdout
    assert "C0, C1, C2, C3, C4, DC, DD, DG, ID, WB, XX" in said
    cli(
        "annotate",
        data / "sfc-examples",
        "--out",
        tmp_path,
        "--model",
        tmp_path / "m.npz",
        "--only",
        "sfc",
    )
    table = np.genfromtxt(tmp_path / "chinese_003.syllables.csv", delimiter=",", names=True)
    known = np.isfinite(table["f0_50"])
    assert np.corrcoef(table["f0_50"][known], table["sfc_f0_50"][known])[0, 1] > 0.6
    source = read_textgrid(data / "sfc-examples" / "DC_393.TextGrid").grid
    assert read_textgrid(tmp_path / "DC_393.TextGrid").grid == source


def test_unseen_sentences_are_predicted(data):
    scores = json.loads(cli("evaluate", "sfc", data / "siwis", "--json").stdout)
    assert scores["training"]["f0"]["r"] > scores["test"]["f0"]["r"] > 0.45
    assert scores["test"]["lengthening"]["r"] > 0.5
    assert scores["test"]["f0"]["rms"] < scores["baseline"]["f0"]["rms"]


def test_the_resynthesis_has_the_exported_durations(corpus, tmp_path):
    cli("resynthesise", corpus / "01.flac", "--out", tmp_path)
    original, made = (
        parselmouth.Sound(str(path)) for path in (corpus / "01.flac", tmp_path / "01.sfc.wav")
    )
    stretched = call(
        parselmouth.read(str(tmp_path / "01.sfc.DurationTier")),
        "Get target duration",
        0,
        original.duration,
    )
    assert stretched - 0.01 < made.duration < stretched + 0.5
    assert made.duration != pytest.approx(original.duration, abs=0.05)
    assert call(parselmouth.read(str(tmp_path / "01.sfc.PitchTier")), "Get number of points") > 100


def test_words_group_across_their_weakest_boundary_first():
    joins = performance_structure(np.array([0.8, 2.0, 1.1]), 0)
    assert [(join.left, join.right, join.height) for join in joins] == [
        (0, 1, 0.8),
        (2, 3, 1.1),
        (0.5, 2.5, 2.0),
    ]
