"""The menus in their order, and the tool bar of their most used actions."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtWidgets import QToolBar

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
from prosody_studio.gui.menus.tiers import TiersMenu
from prosody_studio.gui.menus.view import ViewMenu


@dataclass(frozen=True)
class Menus:
    file: FileMenu
    edit: EditMenu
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
        tools = QToolBar("Tools", movable=False)
        tools.toggleViewAction().setVisible(False)
        for group in (
            [self.file.export],
            [
                self.edit.undo,
                self.edit.redo,
                self.edit.accept,
                self.review.next,
                self.explore.toggle,
            ],
            self.view.zooms,
            list(self.view.layouts.values()),
        ):
            tools.addActions(group)
            tools.addSeparator()
        tools.addActions([self.listen.play, self.listen.resynthesis])
        tools.addWidget(self.listen.chooser)
        tools.addAction(self.listen.loop)
        return tools
