"""Random ways in which a recording goes wrong, for training. Sound is at 16 kHz, with an RMS near 1."""

import numpy as np
from scipy import linalg, signal

RATE = 16000


def unit(samples):
    return samples / (samples.std() or 1)


def decibels(random, low, high):
    return 10 ** (random.uniform(low, high) / 20)


def coloured(samples, random, tilt=0.0):
    """Through a smooth random frequency response."""
    octaves = np.log2(
        np.fft.rfftfreq(size := 1 << len(samples).bit_length(), 1 / RATE).clip(30) / 30
    )
    gain = np.interp(octaves, np.linspace(0, 8, 7), random.normal(0, 4, 7)) + tilt * octaves
    return unit(np.fft.irfft(np.fft.rfft(samples, size) * 10 ** (gain / 20))[: len(samples)])


def noise(size, random):
    return coloured(random.normal(size=size), random, random.uniform(-6, 1))


def hum(size, random):
    mains = random.choice([50, 60, 100, 120, random.uniform(70, 260)]) * random.normal(1, 0.002)
    phase = 2 * np.pi * mains * np.arange(size) / RATE
    slope, even = random.uniform(0, 2), random.choice([0.05, 1])
    harmonics = range(1, random.integers(2, 14))
    sizes = (k**-slope * (k % 2 or even) * random.uniform(0.5, 1) for k in harmonics)
    return unit(sum(a * np.sin(k * phase + random.uniform(0, 7)) for k, a in enumerate(sizes, 1)))


def voices(size, random, others):
    def one():
        samples = others[random.integers(len(others))]
        return np.resize(np.roll(samples, random.integers(len(samples))), size)

    return unit(sum(one() for _ in range(random.choice([1, 2, 3, 4, 6, 8]))))


def reverberant(samples, random):
    seconds = random.uniform(0.15, 0.9)
    times = np.arange(int(seconds * RATE)) / RATE
    response = coloured(random.normal(size=len(times)), random, random.uniform(-1.5, 0))
    response *= 10 ** (-3 * times / seconds) * (times > random.uniform(0, 0.015))
    response *= decibels(random, -10, 8) / np.linalg.norm(response)
    response[0] = 1
    return unit(signal.fftconvolve(samples, response)[: len(samples)])


def band_limited(samples, random):
    edges = random.uniform(120, 420), random.uniform(2800, 4500)
    sections = signal.butter(random.integers(2, 7), edges, "band", fs=RATE, output="sos")
    return unit(
        (signal.sosfilt if random.random() < 0.5 else signal.sosfiltfilt)(sections, samples)
    )


def knocked(samples, random):
    samples = samples.copy()
    for _ in range(random.integers(1, 4)):
        times = np.arange(2000) / RATE
        ring = np.sin(2 * np.pi * random.uniform(40, 400) * times) * random.choice([0, 2])
        knock = (noise(2000, random) + ring) * np.exp(-times / random.uniform(0.001, 0.02))
        start = random.integers(len(samples) - 2000)
        samples[start : start + 2000] += knock * decibels(random, 10, 40)
    return samples


def whispered(samples, random):
    """Noise through the sound's own linear prediction."""
    size, order, found = 400, random.integers(12, 24), np.zeros(len(samples))
    window, tilt = np.hanning(size), random.choice([0, 0.95])
    samples = signal.lfilter([1, -tilt], 1, samples)
    for start in range(0, len(samples) - size, size // 2):
        frame = samples[start : start + size] * window
        lags = np.correlate(frame, frame, "full")[size - 1 : size + order]
        lags[0] = lags[0] * 1.00001 + 1e-9
        poles = np.append(1, -linalg.solve_toeplitz(lags[:-1], lags[1:]))
        breath = signal.lfilter([1], poles, random.normal(size=2 * size))[size:]
        found[start : start + size] += unit(breath) * frame.std() * window
    return unit(found)


def degraded(samples, random, others):
    if random.random() < 0.6:
        samples = coloured(samples, random, random.uniform(-1.5, 1.5))
    if random.random() < 0.22:
        samples = reverberant(samples, random)
    size = len(samples)
    if random.random() < 0.25:
        samples = samples + voices(size, random, others) * decibels(random, -20, -6)
    if random.random() < 0.18:
        samples = samples + hum(size, random) * decibels(random, -30, -6)
    is_noisy = random.random() < 0.22
    samples = samples + noise(size, random) * decibels(
        random, *(-22, -3) if is_noisy else (-75, -35)
    )
    if random.random() < 0.2:
        samples = band_limited(samples, random)
    if random.random() < 0.05:
        samples = samples.clip(-(limit := random.uniform(1, 3)), limit)
    return knocked(samples, random) if random.random() < 0.2 else samples
