"""Settings that hold for the whole corpus."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QComboBox, QWidget

from prosody_studio.corpus.preferences import prefer
from prosody_studio.corpus.roles import ROLES, find_roles
from prosody_studio.corpus.store import checked_annotator
from prosody_studio.gui import dialogs
from prosody_studio.gui.menus.menu import Menu
from prosody_studio.language.lexicon import LANGUAGE_NAMES

if TYPE_CHECKING:
    from prosody_studio.gui.window import MainWindow

_CHOICES: dict[str, tuple[str, dict[str | None, str]]] = {
    "language": ("Language", dict([(None, "Detect it"), *LANGUAGE_NAMES.items()])),
    "parser": ("Parser", {None: "spaCy for French, else chunks", "none": "Chink-and-chunk"}),
    "evidence": ("Predict events from", {None: "Text and sound", "text": "Text only"}),
    "intonation": ("Intonation from text", {None: "Boosted trees", "paper": "The 1997 model"}),
    "stylisation": ("MOMEL", {None: "Refined", "classic": "Classic"}),
    "encoding": (
        "Non-Unicode files",
        {None: "Guess the encoding", "cp1252": "Windows-1252, Latin-1", "mac-roman": "MacRoman"}
        | {name: name for name in ("cp1250", "cp1251", "gb18030", "big5", "shift_jis")},
    ),
}


class CorpusMenu(Menu):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, "&Corpus")
        self.add("Settings and tier roles…", self._settings, "Ctrl+,")
        self.addSeparator()
        self.add("Work as another annotator…", self._change_annotator)
        self._others = self.addMenu("Overlay")
        self._others.aboutToShow.connect(self._list_others)
        self.add_switch(
            "Blind mode: hide predictions", self._go_blind, self.stage.display.blind, "Ctrl+B"
        )

    def _change_annotator(self) -> None:
        session, name = self.session, QComboBox(editable=True)
        name.addItems(list(dict.fromkeys([session.annotator, *session.corpus.annotators()])))
        note = dialogs.plain_label(
            "Each annotator has a store of their own. Type a new name to start one.", True
        )
        if dialogs.fill_in(self.main, "Annotator", [("Name", name), ("", note)]) and session.path:
            prefer(annotator=(chosen := checked_annotator(name.currentText().strip())))
            self.main.open(session.path, chosen)

    def _list_others(self) -> None:
        self._others.clear()
        others = {
            name: name
            for name in self.session.corpus.annotators()
            if name != self.session.annotator
        }
        if self.session.document is not None:
            choices = {"": "The machine's predictions", **others}
            self.add_choice(
                self._others,
                choices,
                self.stage.rival,
                lambda name: self.session.overlay(name or None),
            )

    def _go_blind(self, on: bool) -> None:
        self.stage.display.blind = on
        self.session.publish()

    def _settings(self) -> None:
        assert self.session.recording is not None
        settings = self.session.corpus.settings(self.session.recording)
        tiers = self.stage.document.tiers
        found = find_roles(tiers, {})[0].keys
        names = {key.name: key.name for key, tier in tiers.items() if not tier.points and key.name}
        roles = {}
        for role in ROLES:
            automatic = f"Automatic ({found[role].name if role in found else 'none'})"
            chosen = (settings.get("tiers") or {}).get(role)
            roles[role] = _choice({None: automatic, "": "None", **names}, chosen)
        boxes = {key: _choice(choices, settings.get(key)) for key, (_, choices) in _CHOICES.items()}
        rows: list[tuple[str, QWidget]] = [(_CHOICES[key][0], box) for key, box in boxes.items()]
        rows += [(f"Tier of {role}", box) for role, box in roles.items()]
        if dialogs.fill_in(self.main, "Corpus settings", rows):
            forced = {
                r: box.currentData() for r, box in roles.items() if box.currentData() is not None
            }
            self.session.remember(
                tiers=forced, **{k: box.currentData() for k, box in boxes.items()}
            )


def _choice(choices: dict[Any, str], current: str | None) -> QComboBox:
    box, choices = QComboBox(), choices if current in choices else choices | {current: str(current)}
    for value, text in choices.items():
        box.addItem(text, value)
    box.setCurrentIndex(list(choices).index(current))
    return box
