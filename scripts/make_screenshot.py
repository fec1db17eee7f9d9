"""Make `docs/screenshot.png`: the real window on the sample corpus, after a few corrections."""

import os
import tempfile
from pathlib import Path

from prosody_studio.annotation.event_labels import MINOR
from prosody_studio.corpus.demo import demo_folder
from prosody_studio.gui.qt_setup import qt_application
from prosody_studio.gui.window import MainWindow

ROOT = Path(__file__).resolve().parent.parent


def main(folder):
    from PySide6.QtTest import QTest

    os.environ["PROSODY_STUDIO_HOME"] = str(folder / "home")
    application, window = qt_application(), MainWindow("demo")
    session, state = window.session, window.session.state
    window.resize(1440, 880)
    window.show()
    window.open(demo_folder())
    session.open_recording(session.corpus.recordings[3])
    while session.predictions.busy:
        QTest.qWait(50)
    session.commit(state.annotated.accept(0, 1.1))
    melody = state.annotated.melody
    index = melody.within(1.1, 9)[2]
    session.commit(
        melody.move(index, melody.targets.times[index], melody.targets.values[index] * 1.1)
    )
    events = state.annotated.events[0]
    session.commit(events.label([events.decoding.events.tolist().index(MINOR, 4)], MINOR))
    unit = events.units.entries[4 + int(events.decoding.confidence[4:].argmin())]
    state.viewport.select(unit.start, unit.end, "events")
    QTest.qWait(600)
    application.processEvents()
    window.grab().save(str(ROOT / "docs" / "screenshot.png"))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
