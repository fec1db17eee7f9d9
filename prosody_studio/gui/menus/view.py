"""Zooming, scrolling, and choosing what the timeline shows."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from prosody_studio.gui.lanes.arrangement import LAYOUTS, all_lanes
from prosody_studio.gui.lanes.melody_painting import CONTOUR_TITLES
from prosody_studio.gui.menus.menu import Menu, literal

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class ViewMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&View")
        view = self.stage.viewport
        self.zooms = [
            self.add("Show all", lambda: view.show(*view.domain), "Ctrl+A"),
            self.add("Zoom in", partial(view.zoom, 0.5), "Ctrl+I"),
            self.add("Zoom out", partial(view.zoom, 2), "Ctrl+O"),
            self.add(
                "Zoom to selection",
                view.show_selection,
                "Ctrl+N",
            ),
        ]
        for action, text in zip(self.zooms, ("All", "In", "Out", "Selection"), strict=True):
            action.setIconText(text)
        self.add("Scroll forward", partial(view.pan, 0.8), "PgDown")
        self.add("Scroll back", partial(view.pan, -0.8), "PgUp")
        self.addSeparator()
        titles = {"all": "Everything", "melody": "Melody", "events": "Events", "sfc": "SFC"}
        self.layouts = self.add_choice(self, titles, self.stage.display.layout, self._use_layout)
        for number, action in enumerate(self.layouts.values(), 1):
            action.setShortcut(f"Ctrl+{number}")
            action.setToolTip(f"Layout: {action.text()} (Ctrl+{number})")
        self.addSeparator()
        self.add_switch("F0 in semitones", self._use_semitones, self.stage.display.semitones)
        self._lanes = self.addMenu("Lanes and contours")
        self._lanes.aboutToShow.connect(self._list_lanes)
        self.add_switch("Side panels", window.panels.show, True, "F9")
        themes = {"system": "As the system", "light": "Light", "dark": "Dark"}
        self.add_choice(self.addMenu("Theme"), themes, window.theme_name, window.set_theme)
        self.timeline.mouse.menu_requested.connect(self._lane_menu)

    def make_visible(self, lane_id: str, group: str) -> None:
        display = self.stage.display
        if lane_id in display.hidden:
            self._toggle(display.hidden, lane_id)
        if group not in LAYOUTS.get(display.layout, ()):
            self.layouts[group].trigger()

    def _use_layout(self, name: str) -> None:
        self.stage.display.layout = name
        self.stage.changed.emit()
        panels = self.main.panels
        panels.bring_up(panels.functions if name == "sfc" else panels.details)
        if name == "sfc":
            self.main.menus.listen.use("sfc")

    def _use_semitones(self, on: bool) -> None:
        self.stage.display.semitones = on
        self.stage.changed.emit()

    def _list_lanes(self) -> None:
        self._lanes.clear()
        hidden = self.stage.display.hidden
        contours = ["decoded", "sfc", *self.stage.annotated.contours]
        for titles in (
            {lane.id: lane.title for lane in all_lanes(self.stage)},
            {name: f"contour: {CONTOUR_TITLES.get(name, name)}" for name in contours},
        ):
            for name, title in titles.items():
                toggle = partial(self._toggle, hidden, name)
                self.add_switch(literal(title), toggle, name not in hidden, into=self._lanes)
            self._lanes.addSeparator()

    def _toggle(self, names: list[str], name: str, _: bool = False) -> None:
        (names.remove if name in names else names.append)(name)
        self.stage.changed.emit()

    def _lane_menu(self, at: QPoint) -> None:
        lane, display = self.timeline.lane, self.stage.display
        if lane is None:
            return
        menu = QMenu(self.main)
        self.add(
            f"Hide {literal(lane.title)}", partial(self._toggle, display.hidden, lane.id), into=menu
        )
        self.add_switch(
            "Locked", partial(self._toggle, display.locked, lane.id), lane.locked, into=menu
        )
        self.add("Move up", partial(self._move, lane.id, -1), into=menu)
        self.add("Move down", partial(self._move, lane.id, 1), into=menu)
        menu.addSeparator()
        menu.addMenu(self._lanes)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)

    def _move(self, lane_id: str, direction: int) -> None:
        order = [lane.id for lane in self.timeline.stack.lanes]
        place = order.index(lane_id)
        order.insert(max(place + direction, 0), order.pop(place))
        self.stage.display.order = order
        self.stage.changed.emit()
