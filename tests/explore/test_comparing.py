"""Means, outliers and clusters, against SciPy and scikit-learn."""

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import adjusted_rand_score, silhouette_score

from prosody_studio.explore.clustering import cluster
from prosody_studio.explore.comparing import PlotChoices, mean_band, outliers
from prosody_studio.explore.hits import Hits

X = np.linspace(0, 1, 10)
SHAPES = np.array([6 * X - 3, 3 - 6 * X, 4 * np.sin(np.pi * X) - 2, 0 * X])


def planted(count):
    random = np.random.default_rng(0)
    truth = random.integers(len(SHAPES), size=count)
    return truth, SHAPES[truth] + random.normal(0, 0.4, (count, len(X)))


def test_a_talkative_speaker_counts_once():
    speakers = np.array([*"a" * 50, *"bc"], dtype=object)
    y = np.repeat([[1.0], [2], [6]], [50, 1, 1], axis=0) + 0 * X
    found = mean_band(X + 0 * y, y, speakers, by_speaker=True)
    low, high = stats.ttest_1samp([1, 2, 6], 0).confidence_interval()
    assert (found.mean[0], found.margin[0]) == pytest.approx((3, (high - low) / 2))


def test_aligned_contours_are_averaged_in_real_time():
    x = X * np.array([[0.2], [0.4], [0.8]])
    found = mean_band(x, 10 * x, np.array([*"aaa"], dtype=object), by_speaker=False)
    assert found.mean == pytest.approx(10 * found.x)


@pytest.mark.parametrize("count", [300, 4500])
def test_planted_clusters_are_found(count):
    truth, tones = planted(count)
    tones[0] = np.nan
    found = cluster(tones)
    assert found.suggested == len(SHAPES)
    members = found.members[4]
    assert members[0] == -1 and adjusted_rand_score(truth[1:], members[1:]) > 0.95
    assert found.silhouettes[4] == pytest.approx(
        silhouette_score(found.contours[1:], members[1:]), abs=0.02
    )
    typical = found.typical(4, 0)
    errors = np.abs(tones[typical] - SHAPES[truth[typical[0]]]).mean(axis=1)
    assert errors[:10].mean() < errors[-10:].mean()


def test_an_outlier_is_judged_within_its_own_group():
    truth, tones = planted(200)
    tones[7], tones[9, 5:] = SHAPES[1 - min(truth[7], 1)], tones[9, 5:] + 12
    columns = {"tune": truth.astype(str).astype(object), "speaker_median": np.full(200, 100.0)}
    hits = Hits(truth, truth, columns, 100 * 2 ** (tones / 12), tones, {}, [])
    assert outliers(hits, PlotChoices("tune")).keys() == {7, 9}
