"""The units of a row as features, with the labels that people gave them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from prosody_studio.analyses.hearing import syllable_features, tracks
from prosody_studio.analyses.melody.stylisation import stylise
from prosody_studio.analyses.prominence import prominence_odds
from prosody_studio.annotation.schemes import LabelRow
from prosody_studio.annotation.speech import Speech
from prosody_studio.annotation.tracks import Bools, Track, semitones
from prosody_studio.corpus.document import Document
from prosody_studio.corpus.verdicts import Units
from prosody_studio.errors import Skipped
from prosody_studio.labelling.stretches import stretch_measures
from prosody_studio.learning.columns import Features, rows_of
from prosody_studio.pitch.refinement import refined_targets
from prosody_studio.reading.recording import LoadedRecording
from prosody_studio.reading.register import register_of
from prosody_studio.reading.speakers import default_speaker

_SETS = ("S.", "F.", "N.", "V.", "W.", "P.", "M.tag", "L.word")


class Described(NamedTuple):
    """One speaker's units in one recording."""

    name: str
    units: Units
    features: Features
    ends_turn: Bools
    speaker: str


class Example(NamedTuple):
    features: Features
    labels: list[str]
    ends_turn: Bools
    speaker: str
    recording: str


def described(recording: LoadedRecording, row: LabelRow) -> list[Described]:
    found = []
    for speech, syllables, heard in zip(
        recording.speeches, recording.once(_evidence), recording.once(tracks), strict=True
    ):
        firsts, lasts = speech.groups(row.unit)
        if row.unit == "syllables":
            features = rows_of(syllables, lasts)
        else:
            register = recording.once(register_of) if len(heard.f0) else 0.0
            features = stretch_measures(
                speech, heard._replace(register=register), syllables, firsts, lasts
            )
        units = recording.units.get(speech.prefix + row.name)
        if units is None or units.row != row:
            units = Units.for_row(row, speech, recording.source.grid)
        ends_turn = np.diff(speech.turn_of[lasts], append=-1) != 0
        speaker = speech.prefix or default_speaker(recording.files, recording.options.speakers)
        found.append(Described(speech.prefix + row.name, units, features, ends_turn, speaker))
    return found


def _evidence(recording: LoadedRecording) -> list[Features]:
    found = []
    for index, features in enumerate(recording.once(syllable_features)):
        speech = recording.speeches[index]
        pitch = None if recording.options.evidence == "text" else recording.pitch_of(speech)
        targets = Track()
        if pitch is not None and pitch is recording.pitch:
            with suppress(Skipped):
                targets = recording.once(stylise).targets
        elif pitch is not None:
            targets = refined_targets(pitch.modal, pitch.limits)
        own = {name: column for name, column in features.items() if name.startswith(_SETS)}
        found.append(
            own | _of_targets(speech, targets) | {"P.odds": recording.once(prominence_odds)[index]}
        )
    return found


def _of_targets(speech: Speech, targets: Track) -> Features:
    """When MOMEL's turning points fall on each side of the syllable's middle, and the move between."""
    if len(targets) < 2:
        return dict.fromkeys(
            ("F.target_before", "F.target_after", "F.target_move"), speech.middles * np.nan
        )
    after = targets.times.searchsorted(speech.middles).clip(1, len(targets) - 1)
    return {
        "F.target_before": (speech.middles - targets.times[after - 1]).clip(-0.1, 0.4),
        "F.target_after": (targets.times[after] - speech.middles).clip(-0.1, 0.4),
        "F.target_move": np.arcsinh(np.diff(semitones(targets.values))[after - 1]),
    }


def has_labels(document: Document, row: LabelRow) -> bool:
    """Without reading the speech, which most recordings are spared."""
    names = [key.name for key, tier in document.tiers.items() if tier.points == row.points]
    return bool(document.corrections.verdicts_on(row.name)) or any(
        name.strip().lower().endswith(row.tier.lower()) for name in names
    )


def labelled(document: Document, speeches: Sequence[Described], recording: str) -> list[Example]:
    """Only where someone has looked. A prediction that nobody reviewed is never an example."""
    found = []
    for own in speeches:
        judged = document.judged(own.name, own.units)
        labels, rows = list(judged.labels), np.flatnonzero(judged.covered)
        if own.units.row and own.units.row.unit == "utterances" and not own.units.row.points:
            for index in (
                set(rows.tolist()) - judged.on_units.keys()
            ):  # One label may span a long pause.
                around = judged.base.at(float(own.units.middles[index]))
                labels[index] = labels[index] or (around.label.strip() if around else "")
        if len(rows):
            ends = own.ends_turn[rows] | (np.diff(rows, append=-1) != 1)
            found.append(
                Example(
                    rows_of(own.features, rows),
                    [labels[i] for i in rows],
                    ends,
                    own.speaker,
                    recording,
                )
            )
    return found


def examples_of(rows: Sequence[LabelRow], recording: LoadedRecording) -> dict[str, list[Example]]:
    """By the name of the row."""
    wanted = (row for row in rows if has_labels(recording.edited, row))
    found = {
        r.name: labelled(recording.document, described(recording, r), recording.name)
        for r in wanted
    }
    return {name: own for name, own in found.items() if own}
