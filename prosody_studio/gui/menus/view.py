"""Zooming, scrolling, and choosing what the timeline shows."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QMenu, QWidget

from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.plain_text import literal
from prosody_studio.gui.state.session import Session
from prosody_studio.gui.timeline.arrangement import LAYOUTS, all_lanes
from prosody_studio.gui.timeline.lanes.melody_painting import CONTOUR_TITLES
from prosody_studio.gui.timeline.timeline import Timeline


class ViewMenu(Menu):
    layout_chosen = Signal(str)
    theme_chosen = Signal(str)
    panels_toggled = Signal(bool)

    def __init__(self, parent: QWidget, session: Session, timeline: Timeline, theme: str) -> None:
        super().__init__("&View", parent, session)
        self._timeline = timeline
        view = self.state.viewport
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
        self.layouts = self.add_choice(self, titles, self.state.display.layout, self._use_layout)
        for number, action in enumerate(self.layouts.values(), 1):
            action.setShortcut(f"Ctrl+{number}")
            action.setToolTip(f"Layout: {action.text()} (Ctrl+{number})")
        self.addSeparator()
        self.add_switch("F0 in semitones", self._use_semitones, self.state.display.semitones)
        self._add_lanes(self)
        self.panels = self.add_switch("Side panels", self.panels_toggled.emit, True, "F9")
        themes = {"system": "As the system", "light": "Light", "dark": "Dark"}
        self.add_choice(self.addMenu("Theme"), themes, theme, self.theme_chosen.emit)
        self._timeline.mouse.menu_requested.connect(self._lane_menu)

    def make_visible(self, lane_id: str, group: str) -> None:
        display = self.state.display
        if lane_id in display.hidden:
            self._toggle(display.hidden, lane_id)
        if group not in LAYOUTS.get(display.layout, ()):
            self.layouts[group].trigger()

    def _use_layout(self, name: str) -> None:
        self.state.set_display(layout=name)
        self.layout_chosen.emit(name)

    def _use_semitones(self, on: bool) -> None:
        self.state.set_display(semitones=on)

    def _add_lanes(self, menu: QMenu) -> None:
        """Each menu gets a submenu of its own, since deleting a menu deletes its submenus."""
        lanes = menu.addMenu("Lanes and contours")
        lanes.aboutToShow.connect(partial(self._list_lanes, lanes))

    def _list_lanes(self, menu: QMenu) -> None:
        menu.clear()
        hidden = self.state.display.hidden
        contours = ["decoded", "sfc", *self.state.annotated.contours]
        for titles in (
            {lane.id: lane.title for lane in all_lanes(self.state)},
            {name: f"contour: {CONTOUR_TITLES.get(name, name)}" for name in contours},
        ):
            for name, title in titles.items():
                toggle = partial(self._toggle, hidden, name)
                self.add_switch(literal(title), toggle, name not in hidden, into=menu)
            menu.addSeparator()

    def _toggle(self, names: list[str], name: str, _: bool = False) -> None:
        (names.remove if name in names else names.append)(name)
        self.state.changed.emit()

    def _lane_menu(self, at: QPoint) -> None:
        lane, display = self._timeline.lane, self.state.display
        if lane is None:
            return
        menu = QMenu(self.owner)
        self.add(
            f"Hide {literal(lane.title)}", partial(self._toggle, display.hidden, lane.id), into=menu
        )
        self.add_switch(
            "Locked", partial(self._toggle, display.locked, lane.id), lane.locked, into=menu
        )
        self.add("Move up", partial(self._move, lane.id, -1), into=menu)
        self.add("Move down", partial(self._move, lane.id, 1), into=menu)
        menu.addSeparator()
        self._add_lanes(menu)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)

    def _move(self, lane_id: str, direction: int) -> None:
        order = [lane.id for lane in self._timeline.stack.lanes]
        place = order.index(lane_id)
        order.insert(max(place + direction, 0), order.pop(place))
        self.state.set_display(order=order)
