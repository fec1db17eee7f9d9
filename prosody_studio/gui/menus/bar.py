"""The menus in their order, and the tool bar of their most used actions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prosody_studio.gui.menus.corpus import CorpusMenu
from prosody_studio.gui.menus.edit import EditMenu
from prosody_studio.gui.menus.file import FileMenu
from prosody_studio.gui.menus.help import HelpMenu
from prosody_studio.gui.menus.listen import ListenMenu
from prosody_studio.gui.menus.models import ModelsMenu
from prosody_studio.gui.menus.pitch import PitchMenu
from prosody_studio.gui.menus.review import ReviewMenu
from prosody_studio.gui.menus.view import ViewMenu

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow


class MenuBar:
    def __init__(self, window: MainWindow) -> None:
        self.file = FileMenu(window)
        self.edit = EditMenu(window)
        self.view = ViewMenu(window)
        self.listen = ListenMenu(window)
        self.review = ReviewMenu(window)
        self.pitch = PitchMenu(window)
        self.models = ModelsMenu(window)
        self.corpus = CorpusMenu(window)
        self.help = HelpMenu(window)
        tools = window.addToolBar("Tools")
        tools.setMovable(False)
        tools.toggleViewAction().setVisible(False)
        for group in (
            [self.file.export],
            [self.edit.undo, self.edit.redo, self.edit.accept, self.review.next],
            self.view.zooms,
            list(self.view.layouts.values()),
        ):
            tools.addActions(group)
            tools.addSeparator()
        tools.addActions([self.listen.play, self.listen.resynthesis])
        tools.addWidget(self.listen.chooser)
        tools.addAction(self.listen.loop)
        functions = window.panels.functions
        functions.hear_wanted.connect(self._hear_sfc)
        functions.views_wanted.connect(self.models.show_views.trigger)
        functions.training_wanted.connect(self.models.train_sfc.trigger)

    def _hear_sfc(self) -> None:
        self.listen.use("sfc")
        self.listen.resynthesis.trigger()
