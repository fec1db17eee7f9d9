"""The settings of the spectrogram and the formants, and the melody's fixed scale."""

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from prosody_studio.errors import ProsodyError
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.melody_scales import SETTING, speakers_of
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.state.timeline_state import TimelineState

_FIELDS = {
    "wide_ms": ("Wide band: window", 1, 15, " ms"),
    "wide_top_hz": ("Wide band: up to", 500, 24000, " Hz"),
    "narrow_ms": ("Narrow band: window", 15, 80, " ms"),
    "narrow_top_hz": ("Narrow band: up to", 300, 24000, " Hz"),
    "range_db": ("Dynamic range", 20, 120, " dB"),
    "formant_ceiling_hz": ("Formant ceiling", 2000, 10000, " Hz"),
    "formant_count": ("Formants under it", 2, 8, ""),
}


def _spin(least: int, most: int, unit: str, value: float) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, suffix=unit, singleStep=100 if most > 5000 else 1)
    box.setValue(round(value))
    return box


def edit_acoustics(parent: QWidget, state: TimelineState) -> None:
    boxes = {
        name: _spin(*own[1:], getattr(state.display.settings, name))
        for name, own in _FIELDS.items()
    }
    rows: list[tuple[str, QWidget]] = [(_FIELDS[name][0], box) for name, box in boxes.items()]
    if fill_in(parent, "Spectrogram and formants", rows):
        state.set_display(acoustics={name: box.value() for name, box in boxes.items()})


def fix_melody_scale(parent: QWidget, session: Session) -> None:
    assert session.recording is not None
    settings, pitch = session.corpus.settings(session.recording), session.state.annotated.pitch
    known, usual = dict(settings.get(SETTING) or {}), pitch.usual_hz if pitch else (75, 300)
    rows, controls = list[tuple[str, QWidget]](), {}
    for name in speakers_of(session.recording, settings, pitch):
        fixed = QCheckBox(literal(f"The same in every recording of {name}"))
        fixed.setChecked(True)
        low, high = (
            _spin(20, 2000, " Hz", hz) for hz in known.get(name, (0.85 * usual[0], 1.15 * usual[1]))
        )
        rows += [("", fixed), ("From", low), ("To", high)]
        controls[name] = fixed, low, high
    if not fill_in(parent, "Melody scale", rows):
        return
    for name, (fixed, low, high) in controls.items():
        known.pop(name, None)
        if fixed.isChecked() and low.value() >= high.value():
            raise ProsodyError("The scale must go from a lower F0 to a higher one.")
        known |= {name: [low.value(), high.value()]} if fixed.isChecked() else {}
    session.remember(**{SETTING: known})
