"""The settings that hold for a whole corpus."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QWidget

from prosody_studio.corpus.roles import ROLES, find_roles
from prosody_studio.gui.dialogs.common import fill_in
from prosody_studio.gui.state.session import Session
from prosody_studio.language.lexicon import LANGUAGE_NAMES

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


def edit_settings(parent: QWidget, session: Session) -> None:
    assert session.recording is not None
    settings = session.corpus.settings(session.recording)
    tiers = session.state.document.tiers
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
    if fill_in(parent, "Corpus settings", rows):
        forced = {r: box.currentData() for r, box in roles.items() if box.currentData() is not None}
        session.remember(tiers=forced, **{k: box.currentData() for k, box in boxes.items()})


def _choice(choices: dict[Any, str], current: str | None) -> QComboBox:
    box, choices = QComboBox(), choices if current in choices else choices | {current: str(current)}
    for value, text in choices.items():
        box.addItem(text, value)
    box.setCurrentIndex(list(choices).index(current))
    return box
