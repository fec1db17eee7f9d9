"""The menus in their order, and the tool bar of their most used actions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QToolBar, QToolButton

from prosody_studio.gui.icons import icon
from prosody_studio.gui.menus.corpus import CorpusMenu
from prosody_studio.gui.menus.edit import EditMenu
from prosody_studio.gui.menus.explore import ExploreMenu
from prosody_studio.gui.menus.file import FileMenu
from prosody_studio.gui.menus.help import HelpMenu
from prosody_studio.gui.menus.listen import ListenMenu
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.menus.models import ModelsMenu
from prosody_studio.gui.menus.pitch import PitchMenu
from prosody_studio.gui.menus.review import ReviewMenu
from prosody_studio.gui.menus.scheme import SchemeMenu
from prosody_studio.gui.menus.select import SelectMenu
from prosody_studio.gui.menus.tiers import TiersMenu
from prosody_studio.gui.menus.view import ViewMenu


@dataclass(frozen=True)
class Menus:
    file: FileMenu
    edit: EditMenu
    select: SelectMenu
    tiers: TiersMenu
    scheme: SchemeMenu
    view: ViewMenu
    listen: ListenMenu
    review: ReviewMenu
    explore: ExploreMenu
    pitch: PitchMenu
    models: ModelsMenu
    corpus: CorpusMenu
    help: HelpMenu

    def __iter__(self) -> Iterator[Menu]:
        return iter(vars(self).values())

    def tool_bar(self) -> QToolBar:
        tools, state = QToolBar("Tools", movable=False), self.file.state
        tools.toggleViewAction().setVisible(False)
        tools.setIconSize(QSize(18, 18))
        listen, icons = self.listen, dict[QAction, str]()
        groups: list[dict[QAction, str]] = [
            {self.file.open_folder: "open", self.file.export: "export"},
            {self.edit.undo: "undo", self.edit.redo: "redo"},
            {
                self.edit.accept: "accept",
                self.review.next: "review",
                self.explore.toggle: "explore",
            },
            dict(zip(self.view.zooms, ("all", "in", "out", "selection"), strict=True)),
            dict.fromkeys(self.view.layouts.values(), ""),
            {listen.play: "play", listen.loop: "loop", listen.resynthesis: "resynthesis"},
        ]
        for group in groups:
            if icons:
                tools.addSeparator()
            tools.addActions(list(group))
            icons |= group
        tools.addWidget(listen.chooser)
        tools.addSeparator()
        tools.addAction(self.help.palette_action)
        icons[self.help.palette_action] = "commands"
        for action in (*groups[2], listen.resynthesis):
            cast(QToolButton, tools.widgetForAction(action)).setToolButtonStyle(
                Qt.ToolButtonStyle.ToolButtonTextBesideIcon
            )
        drawn: list[object] = [None]

        def draw() -> None:
            if drawn[0] != (wanted := (state.theme.ink, listen.listener.player.playing)):
                drawn[0], icons[listen.play] = wanted, "stop" if wanted[1] else "play"
                for action, name in icons.items():
                    action.setIconVisibleInMenu(False)
                    action.setIcon(icon(name, wanted[0]) if name else QIcon())

        state.changed.connect(draw)
        listen.listener.player.position.connect(draw)
        draw()
        return tools
