"""Moving the cursor and the selection, on the keys of Praat's editor."""

import re
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from prosody_studio.errors import ProsodyError
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.timeline.timeline import Timeline

_STEP_SECONDS = 0.05
_TIME = r"(?:\d+:){0,2}(?:\d+[.,]?\d*|[.,]\d+)"


def stretch_in(text: str) -> tuple[float, float]:
    """A time, or two with a dash between: seconds, or minutes:seconds."""
    found = re.fullmatch(rf"\s*({_TIME})\s*s?\s*(?:[-–]\s*({_TIME})\s*s?\s*)?", text)
    if not found:
        raise ProsodyError(
            f"“{text[:40]}” is no time. Write 12.5, or 3:20, or 1.2-1.8 for a selection."
        )
    start, end = (
        sum(
            float(part) * 60**power
            for power, part in enumerate(reversed(time.replace(",", ".").split(":")))
        )
        for time in (found[1], found[2] or found[1])
    )
    return min(start, end), max(start, end)


class SelectMenu(Menu):
    def __init__(self, parent: QWidget, session: Session, timeline: Timeline) -> None:
        super().__init__("Select", parent, session)
        self.add("Go to a time…", self._go_to, "Ctrl+Shift+T")
        self.addSeparator()
        self.add("Next interval", partial(timeline.step, 1), "Alt+Right")
        self.add("Previous interval", partial(timeline.step, -1), "Alt+Left")
        self.add("Next tier", partial(timeline.step_lane, 1), "Alt+Down")
        self.add("Previous tier", partial(timeline.step_lane, -1), "Alt+Up")
        self.addSeparator()
        self.add("Move cursor to nearest zero crossing", partial(self._to_zero, None), "Ctrl+0")
        self.add("Move start to nearest zero crossing", partial(self._to_zero, 0), "Ctrl+,")
        self.add("Move end to nearest zero crossing", partial(self._to_zero, 1), "Ctrl+.")
        self.add("Move cursor to maximum F0", partial(self._to_extreme, 1), "Ctrl+Shift+H")
        self.add("Move cursor to minimum F0", partial(self._to_extreme, -1), "Ctrl+Shift+L")
        self.addSeparator()
        for side, name, held in ((0, "start", "Shift"), (1, "end", "Ctrl")):
            for sign, way, arrow in ((-1, "left", "Up"), (1, "right", "Down")):
                action = self.add(
                    f"Move {name} of selection {way}",
                    partial(self._move, side, sign),
                    f"{held}+{arrow}",
                )
                action.setShortcutContext(
                    Qt.ShortcutContext.WidgetWithChildrenShortcut
                )  # Lists need these keys.
                timeline.addAction(action)

    def _go_to(self) -> None:
        view, typed = self.state.viewport, QLineEdit(placeholderText="12.5, or 3:20, or 1.2-1.8")
        if fill_in(self.owner, "Go to a time", [("Seconds", typed)], "Go"):
            start, end = stretch_in(typed.text())
            if start > view.domain[1]:
                raise ProsodyError(f"The recording ends at {view.domain[1]:.3f} s.")
            view.select(start, end)
            if end - start > view.span:
                view.show_selection()
            view.reveal()

    def _to_zero(self, side: int | None) -> None:
        view, sound = self.state.viewport, self.state.sound
        if sound is not None:
            ends = [sum(view.selection) / 2] * 2 if side is None else list(view.selection)
            start, end = (
                sound.zero_crossing(time) if side in (None, own) else time
                for own, time in enumerate(ends)
            )
            view.select(start, end)

    def _to_extreme(self, sign: int) -> None:
        view = self.state.viewport
        if len(voiced := self.state.annotated.f0.between(*view.selection).known()):
            view.select(time := float(voiced.times[(sign * voiced.values).argmax()]), time)
        else:
            self.state.said.emit("Select a voiced stretch first.")

    def _move(self, side: int, sign: int) -> None:
        view = self.state.viewport
        start, end = (
            time + sign * _STEP_SECONDS * (own == side) for own, time in enumerate(view.selection)
        )
        view.select(start, end)
