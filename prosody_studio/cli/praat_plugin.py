"""`praat-plugin install` and `uninstall`, and the two hidden commands that the plugin calls."""

from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.export import praat_plugin

application = typer.Typer(help="Add Prosody Studio to Praat's menus.", no_args_is_help=True)
Folder = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", show_default="those of Praat 6 and 7", help="Praat's preferences folder."
    ),
]


@application.command()
def install(folder: Folder = None) -> None:
    """Install the plugin. Run it again after moving or reinstalling Prosody Studio."""
    for plugin in praat_plugin.install([folder] if folder else praat_plugin.preference_folders()):
        print(f"Installed {plugin}")
    print("Restart Praat, then select a Sound and a TextGrid.")


@application.command()
def uninstall(folder: Folder = None) -> None:
    """Remove the plugin."""
    removed = praat_plugin.uninstall([folder] if folder else praat_plugin.preference_folders())
    print("\n".join(f"Removed {plugin}" for plugin in removed) or "The plugin was not installed.")


@application.command("annotate", hidden=True)
def annotate_for_praat(folder: Path) -> None:
    praat_plugin.annotate_for_praat(folder)


@application.command("open", hidden=True)
def open_for_praat(folder: Path, name: str) -> None:
    praat_plugin.open_for_praat(folder, name)
