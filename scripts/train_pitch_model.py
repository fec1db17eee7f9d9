"""Train the two networks of the robust F0 tracker on the `egg` corpus, degraded at random.

With --check SPEAKER, that speaker is left out and scored instead. The `fda` corpus is never used here.
"""

import sys
import warnings
from multiprocessing import Pool

import numpy as np
import soundfile
from corpora import DATA
from degradations import RATE, coloured, degraded, unit, whispered
from scipy.signal import resample_poly
from sklearn.neural_network import MLPClassifier

from prosody_studio.annotation.tracks import Audio
from prosody_studio.formats.model_file import BUNDLED, Stored, write_model
from prosody_studio.learning.network import Network
from prosody_studio.pitch.periodicity import find_candidates
from prosody_studio.pitch.robust import in_context, judged, track_robustly

LEFT_OUT = sys.argv[2] if "--check" in sys.argv else "nobody"
CLIPS = 1500


def sentence(path):
    """Its samples, and the F0 at each of them."""
    samples = unit(soundfile.read(path)[0])
    times, f0_hz = np.loadtxt(path.with_suffix(".reference.csv"), delimiter=",", skiprows=1).T
    nearest = times.searchsorted(np.arange(len(samples)) / RATE - 0.005).clip(max=len(times) - 1)
    return samples, f0_hz[nearest]


PATHS = sorted((DATA / "egg").glob("*.flac"))
TRAINING = [sentence(path) for path in PATHS if not path.name.startswith(LEFT_OUT)]
OTHERS = [
    unit(soundfile.read(path)[0])
    for path in [
        *sorted(DATA.glob("emodb/*/*.flac"))[::4],
        *sorted(DATA.glob("siwis/*.wav"))[::4],
        *PATHS[::3],
    ]
]


def sung(random):
    """A held or gliding tone, which speech alone would teach it to take for hum."""
    size, knots = random.integers(RATE // 2, 3 * RATE), random.integers(2, 6)
    octaves = random.uniform(5.8, 9.6) + random.normal(size=knots) * random.choice([0, 0.02, 0.3])
    f0_hz = 2 ** np.interp(np.linspace(0, knots - 1, size), range(knots), octaves).clip(5.6, 10)
    phase, slope = 2 * np.pi * np.cumsum(f0_hz) / RATE, random.uniform(0.5, 2)
    harmonics = range(1, min(random.choice([2, 6, 30]), int(7000 / f0_hz.max())))
    samples = coloured(sum(np.sin(k * phase) / k**slope for k in harmonics), random)
    silence = random.choice([0, 0, 3000])
    return np.pad(samples, silence), np.pad(f0_hz, silence)


def spoken(random, sentences):
    samples, f0_hz = sentences[random.integers(len(sentences))]
    if random.random() < 0.06:
        return whispered(samples, random), 0 * f0_hz
    speed = round(
        20 * 2 ** (random.normal(0.05, 0.2) if random.random() < 0.7 else random.uniform(-0.9, 1.4))
    )
    samples = resample_poly(samples, 20, speed)
    f0_hz = f0_hz[(np.arange(len(samples)) * speed // 20).clip(max=len(f0_hz) - 1)] * speed / 20
    pause = random.choice([0, 0, 0, 8000, 30000])
    return np.pad(samples, (0, pause)), np.pad(f0_hz, (0, pause))


def clip(seed, sentences=TRAINING):
    """One or two voices in turn, of which one may be far away."""
    random = np.random.default_rng(seed)
    if random.random() < 0.06:
        samples, f0_hz = sung(random)
        samples += random.normal(size=len(samples)) * 10 ** random.uniform(-5, -1)
    elif random.random() < 0.25:
        (near, one), (far, other) = spoken(random, sentences), spoken(random, sentences)
        parts = [(near, one), (far * 10 ** -random.uniform(0, 1.5), other)][
            :: random.choice([1, -1])
        ]
        samples, f0_hz = map(np.concatenate, zip(*parts, strict=True))
        samples = coloured(samples, random) + random.normal(
            size=len(samples)
        ) * 10 ** random.uniform(-4, -2.2)
    else:
        samples, f0_hz = spoken(random, sentences)
        samples = degraded(samples, random, OTHERS) if random.random() < 0.92 else samples
    return Audio(samples.astype(np.float32), RATE), f0_hz[80::160][: len(samples) // 160]


def examples(seed, first):
    audio, truth = clip(seed)
    found = find_candidates(audio)
    features = in_context(found, judged(first, found.features)) if first else found.features
    right = np.abs(found.f0_hz - truth[:, None]) < 0.12 * truth[:, None]
    kept = np.random.default_rng(seed).random(len(right)) < (0.45 if first else 0.3)
    return features[kept].reshape(-1, features.shape[2]), right[kept].ravel()


def fit(first=None):
    seeds = range(CLIPS, 2 * CLIPS) if first else range(CLIPS)
    with Pool() as pool:
        rows, right = map(
            np.concatenate, zip(*pool.starmap(examples, [(s, first) for s in seeds]), strict=True)
        )
    network = MLPClassifier((64, 32), alpha=0.002, batch_size=1024, random_state=0)
    for rate in (3e-3, 3e-3, 2e-3, 2e-3, 1e-3, 1e-3, 5e-4, 2e-4):
        if hasattr(network, "_optimizer"):
            network._optimizer.learning_rate_init = rate
        with warnings.catch_warnings(action="ignore"):
            network.partial_fit(rows, right, classes=[False, True])
    return Network(network.coefs_, network.intercepts_)


def check(networks):
    sentences, wrong = [sentence(path) for path in PATHS if path.name.startswith(LEFT_OUT)], []
    for seed in range(2 * CLIPS, 2 * CLIPS + 200):
        audio, truth = clip(seed, sentences)
        f0_hz = np.nan_to_num(track_robustly(audio, networks=networks).f0.values)
        wrong.append(np.abs(f0_hz - truth) > 0.2 * truth)
    print(f"{np.concatenate(wrong).mean():.1%} of the frames of {LEFT_OUT} are wrong")


if __name__ == "__main__":
    networks = [first := fit(), fit(first)]
    if "--check" in sys.argv:
        check(networks)
    else:
        for number, network in enumerate(networks, 1):
            write_model(Stored("network", network.to_fields()), BUNDLED / f"pitch{number}.npz")
