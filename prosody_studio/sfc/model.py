"""A trained SFC model, and the contours that it lays over a skeleton."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats
from prosody_studio.formats.model_file import require
from prosody_studio.sfc.derivation import DERIVED, MODALITIES, STATEMENT
from prosody_studio.sfc.findings import Findings
from prosody_studio.sfc.generator import PARAMETERS, generate, ramps
from prosody_studio.sfc.scopes import Scope
from prosody_studio.sfc.skeleton import Rhythm


@dataclass(frozen=True, eq=False)
class SfcModel:
    """Skeleton values are three F0 in semitones and the log of the lengthening factor."""

    generators: Mapping[str, Floats]
    scale: Floats
    """From a generator's outputs to skeleton values."""
    speakers: Floats
    """The mean skeleton values of each speaker of the training corpus, a row each."""
    rhythm: Rhythm
    saturation: float
    """The z-score beyond which phones stop stretching, and a pause emerges."""
    tokens: Mapping[str, Sequence[Sequence[int]]]
    """For each function: the size of the first unit, of the second, and how often they occurred."""
    learning_curve: Floats
    """The RMS error of F0 and of log lengthening after each pass."""
    uses_events: bool = False
    language: str = "und"
    source: str = ""
    functions_from: Sequence[str] = ()
    """The tiers whose labels are functions."""
    names: Sequence[str] = ()
    """Of the `speakers`. A model of format 1 has neither these, nor spans, nor a spread."""
    spans: Sequence[float] = ()
    """By how much each speaker widens the F0 of every contour."""
    spread: float = 0.0
    """The deviation of F0 within utterances, in semitones, that has a span of 1."""
    findings: Findings | None = None

    def knows(self, function: str) -> bool:
        return function in self.generators

    @property
    def titles(self) -> list[str]:
        """Of the speakers, no two alike."""
        names = list(self.names)
        return [
            name + f" voice {names[:i].count(name) + 1}" * (names.count(name) > 1)
            for i, name in enumerate(names)
        ]

    @property
    def foremost(self) -> str:
        """The function to show first: the commonest of the lab's own, or else the statement."""
        return max(
            self.generators,
            key=lambda name: (name not in DERIVED, name == STATEMENT, self.count(name)),
        )

    def counts(self, function: str) -> dict[tuple[int, int], int]:
        """How many tokens of each size it was trained on."""
        return {(first, second): n for first, second, n in self.tokens.get(function, ())}

    def count(self, function: str) -> int:
        return sum(self.counts(function).values())

    def band(self, function: str, first: int, second: int) -> tuple[Floats, Floats] | None:
        """The 95% bootstrap interval of a contour, if the model was studied."""
        if self.findings is None or function not in self.findings.resampled:
            return None
        samples = [self.shape(own, first, second) for own in self.findings.resampled[function]]
        contour, margin = self.contour(function, first, second), 2 * np.std(samples, axis=0, ddof=1)
        return contour - margin, contour + margin

    def contour_of(self, speaker: str, function: str, first: int, second: int) -> Floats | None:
        """Fitted to one speaker alone, and with their span. None if they never use it."""
        own = self.findings.by_speaker.get(speaker, {}) if self.findings else {}
        if function not in own:
            return None
        span = self.spans[self.titles.index(speaker)]
        return self.shape(own[function], first, second) * [span, span, span, 1]

    def contour(self, function: str, first: int, second: int) -> Floats:
        """A modality that was never heard counts as a statement; any other such function as nothing."""
        if function in MODALITIES.values() and not self.knows(function):
            function = STATEMENT
        if not self.knows(function):
            return np.zeros((first + second, 4))
        return self.shape(self.generators[function], first, second)

    def shape(self, generator: Floats, first: int, second: int) -> Floats:
        return generate(generator, ramps(first, second)) * self.scale

    def contours(self, scopes: Sequence[Scope]) -> list[Floats]:
        shapes = {key: self.contour(*key) for key in {(s.function, *s.sizes) for s in scopes}}
        return [shapes[scope.function, *scope.sizes] for scope in scopes]

    def to_fields(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> SfcModel:
        laws = stored["rhythm"]
        phones = {
            name: (float(mean), float(spread)) for name, (mean, spread) in laws["phones"].items()
        }
        tokens = {
            name: [(int(a), int(b), int(n)) for a, b, n in rows]
            for name, rows in stored["tokens"].items()
        }
        rhythm = Rhythm(phones, float(laws["alpha"]), float(laws["d0_seconds"]))
        model = cls(
            **{
                **stored,
                "rhythm": rhythm,
                "tokens": tokens,
                "saturation": float(stored["saturation"]),
                "functions_from": list(map(str, stored.get("functions_from", ()))),
                "spans": list(map(float, stored.get("spans", ()))),
                "spread": float(stored.get("spread", 0)),
                "findings": Findings.from_fields(stored["findings"])
                if stored.get("findings")
                else None,
            }
        )
        require(
            all(weights.shape == (PARAMETERS,) for weights in model.generators.values()),
            "a generator is cut short",
        )
        require(
            model.scale.shape == model.speakers[0].shape == (4,),
            "it is not a skeleton of four values",
        )
        require(
            len(model.names) == len(model.spans) in (0, len(model.speakers)), "a speaker is missing"
        )
        require(model.learning_curve[0].shape == (2,), "it has no learning curve")
        require(0 <= rhythm.alpha <= 1 and rhythm.d0_seconds > 0, "alpha or D0 is out of range")
        return model


def summed(scopes: Sequence[Scope], contours: Sequence[Floats], syllables: int) -> Floats:
    total = np.zeros((syllables, 4))
    for scope, contour in zip(scopes, contours, strict=True):
        total[scope.start : scope.end] += contour
    return total


def gradience(
    scopes: Sequence[Scope], contours: Sequence[Floats], residual: Floats
) -> list[Floats]:
    """The contours, each scaled to fit what was observed (section 5): once for F0, once for rhythm.

    Weights are drawn towards 1, and are never negative, which would turn a contour into another.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import lsqr

    weights = np.ones((len(scopes), 4))
    for columns in (slice(0, 3), slice(3, 4)) if scopes else ():
        left = residual[:, columns]
        known, cells = np.isfinite(left).ravel(), np.arange(left.size).reshape(left.shape)
        if not known.any():
            continue
        rows = np.concatenate([cells[scope.start : scope.end].ravel() for scope in scopes])
        values = [contour[:, columns].ravel() for contour in contours]
        owners = np.repeat(np.arange(len(scopes)), [len(value) for value in values])
        design = csr_array(
            (np.concatenate(values) * known[rows], (rows, owners)), (left.size, len(scopes))
        )
        damping = 1.5 * np.sqrt(np.nanmean(left**2) * left.shape[1])
        weights[:, columns] += lsqr(design, np.nan_to_num(left).ravel(), damp=damping)[0][:, None]
    return [contour * weight for contour, weight in zip(contours, weights.clip(min=0), strict=True)]
