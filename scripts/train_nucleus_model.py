"""Train the network that finds nuclei in sound, on SIWIS, ARCTIC and EmoDB.

With --check, score it instead: the bundled network on the recordings that are kept out of its training
(in EmoDB, on other speakers), and each corpus by a network that has not heard its language.
"""

import sys
import warnings

import numpy as np
from corpora import DATA
from sklearn.neural_network import MLPClassifier

from prosody_studio.annotation.tracks import Audio
from prosody_studio.corpus.corpus import Corpus
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.formats.model_file import BUNDLED, Stored, write_model
from prosody_studio.language import nuclei
from prosody_studio.language.aligned import Phones
from prosody_studio.language.segmentation import segment
from prosody_studio.learning.network import Network, bundled_network
from prosody_studio.reading.job import Job, Options
from prosody_studio.reading.recording import LoadedRecording

CORPORA = {"siwis": ("fr", 6), "arctic": ("en", 2), "emodb": ("de", 3)}
"""The language, and in how many versions each recording is trained on."""


def is_trained_on(name, index, recording):
    if name == "emodb":
        return recording.main_path.parent.name <= "13"
    return index % (2 if name == "siwis" else 4) == 0


def recordings(name, language, training):
    corpus = Corpus(find_recordings(DATA / name))
    for index, recording in enumerate(corpus.recordings):
        if is_trained_on(name, index, recording) == training:
            loaded = LoadedRecording(Job.of(corpus, recording, Options(language=language)))
            if loaded.tier("phones"):
                yield loaded


def true_nuclei(recording):
    speech = recording.speeches[0]
    return [speech.phones[s.nucleus] for s in speech.syllables if s.nucleus is not None]


def examples(name):
    """Each version has another vocal tract length, speed and noise."""
    language, versions = CORPORA[name]
    random, rows, targets = np.random.default_rng(0), [], []
    for recording in recordings(name, language, True):
        audio = recording.sound.read()
        for _ in range(versions):
            noise = random.normal(size=len(audio.samples)).astype(np.float32)
            noise *= audio.samples.std() * 10 ** -random.uniform(0.6, 3)
            speed = random.uniform(0.87, 1.15)
            heard = Audio(audio.samples + noise, round(audio.rate * speed / 100) * 100)
            features = nuclei.frame_features(
                nuclei.band_levels(heard, round(random.uniform(0.9, 1.1), 2))
            )
            times = (np.arange(len(features)) + 0.5) * nuclei.FRAME * heard.rate / audio.rate
            marks = np.zeros((len(times), 2), dtype=bool)
            for span in true_nuclei(recording):
                away = np.abs(times - span.middle)
                marks[:, 0] |= away <= span.duration / 2
                marks[:, 1] |= away <= np.clip(span.duration / 4, 0.012, 0.03)
            kept = random.random(len(times)) < 0.5
            rows.append(features[kept])
            targets.append(marks[kept])
    return np.vstack(rows), np.vstack(targets)


def fit(parts):
    network = MLPClassifier((96, 32), alpha=0.02, batch_size=512, max_iter=12, random_state=0)
    with warnings.catch_warnings(action="ignore"):
        network.fit(*(np.vstack(column) for column in zip(*parts, strict=True)))
    return Network(network.coefs_, network.intercepts_)


def score(name, language, network):
    """With only the words kept."""
    held = found = total = 0
    for recording in recordings(name, language, False):
        finder = nuclei.SoundFinder(nuclei.frame_scores(recording.sound.read(), network))
        speech = segment(recording.speeches[0].words, None, Phones(), language, finder)
        middles = np.array([span.middle for span in speech.units("nuclei")])
        truth = true_nuclei(recording)
        held += sum(((span.start <= middles) & (middles <= span.end)).sum() == 1 for span in truth)
        found, total = found + len(middles), total + len(truth)
    return (
        f"{name:<8}{held / total:.1%} of {total:,} hold exactly one; count {found / total - 1:+.1%}"
    )


def main():
    parts = {name: examples(name) for name in CORPORA}
    if "--check" in sys.argv:
        for name, (language, *_) in CORPORA.items():
            print("bundled:", score(name, language, bundled_network("nuclei")))
            unheard = fit([part for other, part in parts.items() if other != name])
            print("unheard:", score(name, language, unheard))
    else:
        write_model(Stored("nuclei", fit(parts.values()).to_fields()), BUNDLED / "nuclei.npz")


if __name__ == "__main__":
    main()
