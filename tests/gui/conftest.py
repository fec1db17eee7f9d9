import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from prosody_studio.gui.menus.menu import Menu
from prosody_studio.gui.qt_setup import qt_application
from prosody_studio.gui.timeline.lanes.pitch_scale import PitchScale
from prosody_studio.gui.window import MainWindow

NO_KEY = Qt.KeyboardModifier.NoModifier
LEFT = Qt.MouseButton.LeftButton


class User:
    """Drives a window by mouse and keyboard."""

    def __init__(self, qtbot, path, annotator):
        self.qtbot = qtbot
        self.window = MainWindow(annotator)
        self.session, self.state = self.window.session, self.window.session.state
        self.said = []
        self.state.said.connect(self.said.append)
        self.window.resize(1366, 900)
        with qtbot.waitActive(self.window):
            self.window.show()
            self.window.activateWindow()
        if path:
            self.window.open(path)
            self.settle()

    @property
    def melody(self):
        return self.state.annotated.melody

    def settle(self):
        busy = (
            self.session.predictions,
            self.session.sounds.background,
            self.window.long_task.background,
            self.window.exploration,
        )
        self.qtbot.waitUntil(lambda: not any(part.busy for part in busy), timeout=120_000)
        self.qtbot.wait(40)

    def lane(self, title):
        return next(lane for lane in self.window.timeline.stack.lanes if lane.title == title)

    def point(self, title, time, y=None):
        lane = self.lane(title)
        corner = self.window.timeline.stack.origin(lane)
        return QPoint(round(corner.x() + lane.x(time)), round(corner.y() + (y or lane.height / 2)))

    def target(self, index):
        targets = self.melody.targets
        y = PitchScale.of(self.lane("melody")).y(targets.values)[index]
        return self.point("melody", targets.times[index], y)

    def click(self, point, double=False):
        (QTest.mouseDClick if double else QTest.mouseClick)(self._canvas, LEFT, NO_KEY, point)
        if double:
            QTest.mouseRelease(self._canvas, LEFT, NO_KEY, point)

    def drag(self, start, end, keys=NO_KEY, meanwhile=lambda: None):
        QTest.mousePress(self._canvas, LEFT, keys, start)
        QTest.mouseMove(self._canvas, (start + end) / 2)
        QTest.mouseMove(self._canvas, end)
        meanwhile()
        QTest.mouseRelease(self._canvas, LEFT, keys, end)

    def press(self, *shortcuts):
        self._return_to_window()
        for shortcut in shortcuts:
            combination = QKeySequence(shortcut)[0]
            QTest.keyClick(
                QApplication.focusWidget(), combination.key(), combination.keyboardModifiers()
            )

    def type(self, text):
        self._return_to_window()
        for character in text:
            QTest.keyClicks(QApplication.focusWidget(), character)

    def choose(self, text):
        """Pick a menu item."""
        menus = self.window.findChildren(Menu)
        next(a for menu in menus for a in menu.actions() if a.text().startswith(text)).trigger()

    def answer(self, fill=lambda dialog: None, button=None):
        """Fill in the next modal dialog, and accept it."""

        def respond():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(20, self.window, respond)
                return
            try:
                fill(dialog)
            finally:
                if button:
                    next(b for b in dialog.buttons() if b.text() == button).click()
                else:
                    dialog.accept()

        QTimer.singleShot(0, self.window, respond)

    def labels(self, name):
        return [e.label for e in self.state.annotated.grid().find(name).entries]

    @property
    def _canvas(self):
        return self.window.timeline.stack.viewport()

    def _return_to_window(self):
        if not self.window.isActiveWindow():
            with self.qtbot.waitActive(self.window):
                self.window.activateWindow()


@pytest.fixture
def open_window(qtbot):
    qt_application()
    users = []

    def start(path=None, annotator="anna"):
        users.append(User(qtbot, path, annotator))
        return users[-1]

    yield start
    for user in users:
        user.window.close()
        user.window.deleteLater()
    qtbot.wait(10)


@pytest.fixture
def user(open_window, corpus):
    return open_window(corpus)
