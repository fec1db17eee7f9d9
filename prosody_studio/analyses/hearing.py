"""The features of a recording's syllables, measured once for all the models that read them."""

import numpy as np

from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Track
from prosody_studio.labelling.measures import Heard, syllable_measures
from prosody_studio.language.contexts import contexts
from prosody_studio.language.evidence import evidence
from prosody_studio.learning.columns import Features
from prosody_studio.reading.measures import measure_balance
from prosody_studio.reading.recording import LoadedRecording


def tracks(recording: LoadedRecording) -> list[Heard]:
    """For each speech. With `--evidence text` nothing is measured."""
    is_deaf = recording.options.evidence == "text" or recording.misfit
    return [Heard() if is_deaf else _heard(recording, speech) for speech in recording.speeches]


def _heard(recording: LoadedRecording, speech: Speech) -> Heard:
    pitch, sound = recording.pitch_of(speech), recording.sounds.get(speech.speaker, recording.sound)
    f0 = Track() if pitch is None else pitch.measured if pitch.confidence is None else pitch.modal
    balance = measure_balance(sound) if sound else Track()
    return Heard(f0, recording.intensity_of(speech) or Track(), balance)


def event_features(recording: LoadedRecording) -> list[Features]:
    pairs = zip(recording.parsed, recording.once(tracks), strict=True)
    return [
        contexts(speech, syntax) | evidence(speech, own.f0, own.intensity)
        for (speech, syntax), own in pairs
    ]


def syllable_features(recording: LoadedRecording) -> list[Features]:
    """With `--evidence text`, no time enters them."""
    columns = zip(
        recording.speeches, recording.once(event_features), recording.once(tracks), strict=True
    )
    found = [features | syllable_measures(speech, heard) for speech, features, heard in columns]
    if recording.options.evidence == "text":
        return [{k: v * np.nan if k[0] in "SNF" else v for k, v in own.items()} for own in found]
    return found
