"""What the lanes look at. A window's session keeps it current; a figure fills it once."""

from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.sfc.decomposition import PLAIN, Mix
from prosody_studio.annotation.tiers import AUTO, TextGrid
from prosody_studio.annotation.tracks import Floats
from prosody_studio.corpus.document import Document
from prosody_studio.gui.state.formants import Formants
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.viewport import Viewport
from prosody_studio.gui.theme import LIGHT
from prosody_studio.reading.doubt_messages import Doubt

_SNAP_PIXELS = 4


class Acoustics(NamedTuple):
    """The windows are effective lengths, as in Praat's settings."""

    wide_ms: float = 5
    wide_top_hz: float = 5000
    narrow_ms: float = 30
    narrow_top_hz: float = 2000
    range_db: float = 55
    formant_ceiling_hz: float = 5500
    formant_count: float = 5


@dataclass
class Display:
    """How the user likes the timeline. Lanes are named by their ids."""

    semitones: bool = False
    rhythm: bool = False
    """Whether the SFC lanes show lengthening instead of F0."""
    own_scales: bool = False
    """Whether each SFC level fills its lane, instead of sharing one scale."""
    layout: str = "all"
    blind: bool = False
    hidden: list[str] = field(default_factory=lambda: ["decoded", "sfc"])
    locked: list[str] = field(default_factory=list)
    order: list[str] = field(default_factory=list)
    asked: list[str] = field(default_factory=list)
    """Of what is off until asked for, what is on."""
    heights: dict[str, float] = field(default_factory=dict)
    """Of the lanes that the user has resized."""
    narrow_band: bool = False
    acoustics: dict[str, float] = field(default_factory=dict)
    """The fields of `Acoustics` that the user has set."""

    def shows(self, name: str) -> bool:
        """A lane or a curve."""
        return name not in self.hidden and (name in self.asked or not _is_off_until_asked(name))

    def show(self, name: str, on: bool) -> None:
        self.hidden = [own for own in self.hidden if own != name] + [name] * (not on)
        self.asked = [own for own in self.asked if own != name] + [name] * (
            on and _is_off_until_asked(name)
        )

    @property
    def settings(self) -> Acoustics:
        return Acoustics(
            **{name: self.acoustics[name] for name in Acoustics._fields if name in self.acoustics}
        )


def _is_off_until_asked(name: str) -> bool:
    return name in ("intonation", "intensity", "formants") or name.endswith(f"intonation{AUTO}")


class TimelineState(QObject):
    changed = Signal()
    """What is shown has changed."""
    edited = Signal(object)
    """A lane asks for this `Edit`."""
    play_wanted = Signal(float, float)
    said = Signal(str)
    """A line for the status bar."""

    def __init__(self) -> None:
        super().__init__()
        self.annotated = Annotated(Document(TextGrid(0, 1)))
        self.sound: SoundCache | None = None
        self.viewport = Viewport()
        self.display = Display()
        self.mix = PLAIN
        self.formants = Formants()
        self.fixed_scale: tuple[float, float] | None = None
        """The lowest and highest F0 of the melody lane, in Hz."""
        self.rival = ""
        """The name of the annotator who is overlaid, if one is."""
        self.theme = LIGHT
        self.doubts: list[Doubt] = []
        self.pending = False
        """Whether the first results for this recording are still coming in."""
        self.for_print = False
        self.awaiting = False
        """Whether the review queue will go to its next item as soon as there is one."""
        self.reviewing = False
        """Whether the selection is an item of the review queue."""

    @property
    def document(self) -> Document:
        return self.annotated.document

    @property
    def proposer(self) -> str:
        return "hidden" if self.display.blind else self.rival or "predicted"

    def show(self, annotated: Annotated) -> None:
        self.annotated = annotated
        self.changed.emit()

    def set_display(self, **choices: object) -> None:
        for name, value in choices.items():
            setattr(self.display, name, value)
        self.changed.emit()

    def set_mix(self, mix: Mix) -> None:
        self.mix = mix
        self.changed.emit()

    def formants_between(self, start: float, end: float) -> Floats:
        assert self.sound is not None
        settings = self.display.settings
        return self.formants.between(
            (self.sound.file, settings.formant_ceiling_hz, settings.formant_count),
            start,
            end,
            self.for_print,
        )

    def snapped(self, time: float, width: float, avoid: float | None = None) -> float:
        """The boundary of any tier that is within a few pixels of the time; Alt turns this off."""
        if QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.AltModifier:
            return time
        reach = _SNAP_PIXELS * self.viewport.span / width
        edges = [
            edge
            for tier in self.document.tiers.values()
            for index in tier.indices(time - reach, time + reach)
            for edge in tier.entries[index][:2]
            if abs(edge - time) <= reach and edge != avoid
        ]
        return min(edges, key=lambda edge: abs(edge - time), default=time)
