import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingClassifier

from prosody_studio.learning.boosting import boosted_classes
from prosody_studio.learning.columns import Column, encode, rows_of
from prosody_studio.learning.scoring import softmax
from prosody_studio.learning.voices import Stretch, same_voices
from prosody_studio.phrasing.context_tree import grow_context_tree

RANDOM = np.random.default_rng(0)
X, NOISE = RANDOM.normal(size=(2, 3000))
TAGS = RANDOM.choice(np.array(["NOUN", "DET", "VERB"], dtype=object), 3000)
FEATURES = {
    "W.x": np.where(NOISE > 1, np.nan, X).round(1),
    "W.noise": RANDOM.normal(size=3000).round(1),
}


def test_the_copied_forest_predicts_as_scikit_learn_does():
    classes, columns = np.digitize(X + NOISE / 2, [-1, 0, 1]), [Column(name) for name in FEATURES]
    forest = boosted_classes(FEATURES, columns, classes, 4, max_iter=15)
    matrix = encode(FEATURES, columns)
    original = HistGradientBoostingClassifier(
        max_iter=15, early_stopping=False, random_state=0
    ).fit(matrix, classes)
    assert softmax(forest.predict(FEATURES)) == pytest.approx(
        original.predict_proba(matrix), abs=1e-5
    )
    one, other = (rows_of(FEATURES, slice(row, row + 1)) for row in (0, 1))
    moved = sum(forest.contributions(one).values()) - sum(forest.contributions(other).values())
    assert moved == pytest.approx((forest.predict(one) - forest.predict(other))[0], abs=1e-4)


def test_the_context_tree_finds_a_planted_rule_and_stops_at_noise():
    events = np.where((TAGS == "NOUN") & (RANDOM.random(3000) < 0.8), 3, 0)
    tree = grow_context_tree({"M.tag": TAGS, "W.noise": NOISE}, events)
    assert tree.leaves == 2 * 4
    assert softmax(tree.predict({"M.tag": np.array(["NOUN", "ADJ"], dtype=object)}))[
        :, 3
    ] == pytest.approx([0.8, 0], abs=0.04)


def test_a_folder_is_one_voice_unless_its_pitch_says_two():
    woman, man = (
        [Stretch("f", mean + shift) for shift in RANDOM.normal(0, 1.5, 20)] for mean in (93, 82)
    )
    assert len(set(same_voices(woman))) == 1
    voices = same_voices(woman + man)
    assert (len(set(voices[:20])), len(set(voices[20:])), len(set(voices))) == (1, 1, 2)


def test_a_few_sentences_in_creak_or_falsetto_make_no_second_speaker():
    shifts = [-16, -14, -13, -5, -3, -3, -3, -3, -1, -1, 0, 0, 0, 1, 2, 2, 2, 2, 3, 10, 10]
    assert set(same_voices([Stretch("f", 88.0 + shift) for shift in shifts])) == {0}
