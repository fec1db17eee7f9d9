"""The register and span with which a model's contours are laid over a recording's speaker."""

from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints, semitones
from prosody_studio.learning.fit import known_mean
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.register import usual_voice
from prosody_studio.reading.speakers import default_speaker
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.pool import centred, span_of, speaker_name
from prosody_studio.sfc.skeleton import Skeleton

_SAME_SEMITONES = 2.5


class Register(NamedTuple):
    means: Floats
    span: float
    is_new: bool
    """Whether the model has not heard this speaker."""
    origin: str
    """Where the register comes from, in the user's words."""


def register_for(
    recording: LoadedRecording,
    skeleton: Skeleton,
    rows: Ints,
    left: Floats,
    model: SfcModel,
    is_bundled: bool,
) -> Register:
    """`left` is what the contours leave unexplained in the speaker's `rows`.

    The mean of one short recording tells much of its tune, so it is used only if there is no other.
    """
    usual, mean = recording.once(usual_voice), model.speakers.mean(axis=0)
    level = usual.level if usual else known_mean(left[:, :3], mean[0])
    name = speaker_name(
        default_speaker(recording.files, recording.options.speakers), skeleton.speech, rows[0]
    )
    distances = np.abs(model.speakers[:, 0] - level)
    if model.names:
        distances[np.array(model.names) != name] = np.inf
    if not is_bundled and distances.min() < _SAME_SEMITONES * (1 if usual else 2):
        voice = int(distances.argmin())
        return Register(
            model.speakers[voice], model.spans[voice] if model.spans else 1, False, "as trained"
        )
    means = np.array([level] * 3 + [known_mean(left[:, 3], mean[3])])
    if usual:
        count = np.array(20.0 * usual.recordings)
        span = span_of(count * usual.spread**2, count, model.spread)
        return Register(means, float(span), True, f"from {usual.recordings} recordings of {name}")
    sizes = list(map(len, skeleton.utterances))
    moves = centred(semitones(skeleton.f0_hz), np.repeat(np.arange(len(sizes)), sizes))[rows]
    span = span_of(np.array(np.nansum(moves**2)), np.array(np.isfinite(moves).sum()), model.spread)
    return Register(means, float(span), True, "from this recording alone")
