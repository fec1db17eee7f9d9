"""Running the window."""

import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon

from prosody_studio.errors import explain
from prosody_studio.export.launcher import ICON
from prosody_studio.gui.qt_setup import qt_application
from prosody_studio.gui.window import MainWindow


def run(path: Path | None, annotator: str | None) -> int:
    application = qt_application()
    application.setWindowIcon(QIcon(str(ICON)))
    window = MainWindow(annotator)

    def report(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        if os.environ.get("PROSODY_STUDIO_DEBUG"):
            traceback.print_exception(error)
        window.statusBar().showMessage(f"That did not work ({explain(error)}).")

    sys.excepthook = report
    # Every edit is on disk already, so Ctrl+C in the terminal may end the process at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    if path is not None:
        QTimer.singleShot(0, lambda: window.open(path))
    return application.exec()
