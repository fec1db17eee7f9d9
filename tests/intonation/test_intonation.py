import itertools
import json

import numpy as np
import pytest

from prosody_studio.analyses.intonation import examples
from prosody_studio.analyses.melody.overlay import Melody
from prosody_studio.analyses.melody.stylisation import stylise
from prosody_studio.intonation.labelling import TONES, label
from prosody_studio.intonation.linguistic import START, Grammar
from prosody_studio.intonation.phonetic import Law
from tests.support import cli, load_first


def codes(tones):
    return np.array([TONES.index(tone) for tone in tones])


def test_labels_describe_each_target_among_its_neighbours():
    pitch = np.array([0, 1, 3, 1, -2, -1.8, 9, -9.0])
    assert label(pitch, bottom=-5, top=5).tolist() == codes("MUHDLSTB").tolist()


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_decoding_equals_brute_force(length):
    random = np.random.default_rng(length)
    grammar = Grammar.fit(
        (random.choice(list("abc"), 6), random.integers(0, 8, 6)) for _ in range(40)
    )
    names = [*random.choice(list("abc"), length - 1), "unseen"]
    classes = [
        0,
        *(grammar.classes.index(name) if name in grammar.classes else 0 for name in names),
    ]

    def probability(labels):
        padded = (START, START, *labels)
        steps = (
            grammar.trigrams[padded[i : i + 3]]
            * grammar.bigrams[classes[i], labels[i], classes[i + 1]]
            for i in range(length)
        )
        return np.prod(list(steps))

    assert probability(tuple(grammar.decode(names))) == pytest.approx(
        max(map(probability, itertools.product(range(8), repeat=length))), rel=1e-9, abs=0
    )
    assert grammar.trigrams.sum(axis=-1) == pytest.approx(1)
    assert grammar.bigrams.sum(axis=-1) == pytest.approx(1)


def test_the_linear_law_and_its_five_parameters():
    law, labels = Law(300, 200, 100, 0.5, 0.25), codes("MUHDSLTB")
    assert law.targets(labels) == pytest.approx([200, 250, 275, 231.25, 231.25, 198.4375, 300, 100])
    assert Law.fit([(law.targets(labels), labels)]) == pytest.approx(law)


def test_corrections_reach_the_training_labels(corpus):
    before = load_first(corpus)
    (plain,), melody = examples(before), Melody(before.document, before.once(stylise))
    word = plain.text.speech.words[1]
    index = min(
        melody.within(word.start, word.end),
        key=lambda i: abs(melody.targets.times[i] - plain.text.times[1]),
    )
    document = before.document.apply(melody.move(index, melody.targets.times[index], 400))
    after = load_first(corpus)
    after.document = document.apply(Melody(document, before.once(stylise)).relabel([index], "S"))
    (corrected,) = examples(after)
    assert corrected.word_pitch[1] > plain.word_pitch[1] + 1
    assert (plain.corrected[1], corrected.corrected[1]) == (-1, TONES.index("S"))


def test_the_curve_from_text_follows_unseen_speech(data):
    summary = json.loads(cli("evaluate", "intonation", data / "siwis", "--json").stdout)
    curve, accuracy = summary["curve"], summary["label_accuracy"]
    assert curve["phonetic module alone"]["r"] > curve["trees"]["r"] >= 0.35
    assert curve["paper"]["r"] > 0.25 > abs(curve["random"]["r"])
    assert curve["trees"]["rms"] < curve["flat"]["rms"]
    assert min(accuracy["paper"], accuracy["trees"]) > accuracy["majority"]
