"""The user's folders. PROSODY_STUDIO_HOME puts all of them under one, for portable use."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """Holds only what can be computed again."""
    return _folder("cache", platformdirs.user_cache_path)


def data_folder() -> Path:
    return _folder("data", platformdirs.user_data_path)


def config_folder() -> Path:
    return _folder("config", platformdirs.user_config_path)


def shipped_folder(name: str) -> Path:
    """A folder that is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def _folder(name: str, standard: Callable[..., Path]) -> Path:
    home = os.environ.get("PROSODY_STUDIO_HOME")
    return Path(home, name) if home else standard("prosody-studio", appauthor=False)
