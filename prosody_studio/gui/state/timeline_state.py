"""What the lanes look at. A window's session keeps it current; a figure fills it once."""

from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication

from prosody_studio.analyses.annotated import Annotated
from prosody_studio.analyses.sfc.decomposition import PLAIN, Mix
from prosody_studio.annotation.tiers import TextGrid
from prosody_studio.corpus.document import Document
from prosody_studio.gui.state.sound_cache import SoundCache
from prosody_studio.gui.state.viewport import Viewport
from prosody_studio.gui.theme import LIGHT
from prosody_studio.reading.doubt_messages import Doubt

_SNAP_PIXELS = 4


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


class TimelineState(QObject):
    changed = Signal()
    """What is shown has changed."""
    edited = Signal(object)
    """A lane asks for this `Edit`."""
    said = Signal(str)
    """A line for the status bar."""

    def __init__(self) -> None:
        super().__init__()
        self.annotated = Annotated(Document(TextGrid(0, 1)))
        self.sound: SoundCache | None = None
        self.viewport = Viewport()
        self.display = Display()
        self.mix = PLAIN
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
