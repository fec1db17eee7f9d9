import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from tests.support import cli, program


@pytest.fixture
def user(user):
    user.press("Ctrl+4")
    return user


def decomposition(user):
    return user.state.annotated.decompositions[0]


def test_contours_sum_to_the_prediction_and_can_be_muted(user):
    found, panel = decomposition(user), user.window.panels.functions
    assert "Another speaker" in panel.source.text()
    solos = []
    for name in found.functions:
        panel.solos[name].click()
        solos.append(found.predicted(user.state.mix))
    assert np.sum(solos, axis=0) == pytest.approx(found.predicted())
    panel.solos[name].click()
    panel.boxes["DC"].click()
    assert found.predicted(user.state.mix) == pytest.approx(found.predicted() - solos[0])
    lane = user.lane("clitics")
    assert "ce  |  matin" in lane.hover(QPointF(lane.x(0.4), 9))


def test_a_derived_scope_is_accepted_corrected_and_exported(user):
    before = decomposition(user).predicted()
    user.click(user.point("modality", 1.0))
    user.type("a")
    user.settle()
    user.press("Right")
    user.press("F2")
    user.type(":QS")
    user.press("Return")
    user.settle()
    assert user.labels("sfc-modality") == [":FF", ":QS"]
    assert user.state.annotated.grid().find("sfc-modality-auto") is None
    assert not np.allclose(decomposition(user).predicted(), before)


def test_training_from_the_window_can_be_cancelled_or_adopted(user, corpus):
    user.answer()
    user.choose("Train SFC")
    user.window.progress.cancel.click()
    user.settle()
    assert decomposition(user).foreign
    user.answer()
    user.choose("Train SFC")
    user.settle()
    user.settle()
    assert not decomposition(user).foreign
    assert len(list(corpus.glob(".prosody-studio/sfc-*.npz"))) == 1


def test_the_worst_fitted_utterance_is_a_click_away(user):
    user.press("Ctrl+E")
    views = user.window.menus.models.views
    pictures = []
    for tab in range(4):
        views.tabs.setCurrentIndex(tab)
        pictures.append(views.grab().toImage())
    assert pictures[0] != pictures[1] != pictures[2]
    user.qtbot.waitUntil(lambda: len(views.worst.excerpts) == 3, timeout=120_000)
    views.worst.clicked.emit(views.worst.model().index(0))
    assert user.session.recording == views.worst.excerpts[0].recording
    user.settle()
    errors = [float(excerpt.text.split()[0]) for excerpt in views.worst.excerpts]
    assert errors == sorted(errors, reverse=True)


def test_figures_are_vectors_with_real_text(corpus, tmp_path):
    no_display = {"env": {"PROSODY_STUDIO_HOME": str(tmp_path)}}
    cli(
        "figure",
        corpus / "01.flac",
        "--out",
        tmp_path / "a.svg",
        "--end",
        1.2,
        "--hide",
        "phones",
        **no_display,
    )
    texts = {element.text for element in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert {"matin", "words", "predicted"} <= texts
    assert not {"boutique", "phones"} & texts
    cli(
        "figure",
        corpus / "01.flac",
        "--out",
        tmp_path / "a.pdf",
        "--view",
        "expansion",
        "--function",
        "XX",
    )
    printed = subprocess.run(
        [program("pdftotext"), tmp_path / "a.pdf", "-"], capture_output=True, text=True
    )
    assert "XX: clitic" in " ".join(printed.stdout.split())
    cli(
        "figure",
        corpus / "01.flac",
        "--out",
        tmp_path / "a.png",
        "--view",
        "structure",
        "--width",
        100,
    )
    assert QImage(str(tmp_path / "a.png")).width() == 1500
    cli("figure", corpus, "--out", tmp_path / "a.jpg", status=2)
