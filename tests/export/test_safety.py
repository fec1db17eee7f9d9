import csv

import pytest

from prosody_studio.formats.files import digest_of
from prosody_studio.formats.model_file import BUNDLED
from prosody_studio.formats.output_record import read_record
from prosody_studio.formats.textgrid import read_textgrid, write_textgrid
from tests.support import cli, copy_files, grid, judge, open_first, tier

MELODY = ("--only", "momel")


@pytest.mark.parametrize("opened", [".", "wav"])
def test_a_textgrid_in_a_parallel_folder_is_a_source(corpus, tmp_path, opened):
    copy_files(corpus, "01.flac", tmp_path / "study" / opened)
    grids = copy_files(corpus, "01.TextGrid", tmp_path / "study" / "grids")
    done = cli("annotate", tmp_path / "study" / opened, "--out", grids, *MELODY, status=2)
    assert "is a source file" in done.stderr
    assert [path.read_bytes() for path in grids.iterdir()] == [
        (corpus / "01.TextGrid").read_bytes()
    ]


def test_what_we_did_not_write_is_kept_and_our_own_is_replaced_quietly(corpus, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "04.TextGrid").write_text("somebody's")
    assert "04.TextGrid is not recorded as ours" in cli("export", corpus, "--out", out).stderr
    judge(corpus, {1: "P"})
    assert "warning" not in cli("export", corpus, "--out", out).stderr
    edited = (out / "01.TextGrid").read_text().replace('"P"', '"FM"')
    (out / "01.TextGrid").write_text(edited)
    assert "01.TextGrid has changed since" in cli("export", corpus, "--out", out).stderr
    assert [path.read_text() for path in sorted(out.glob("*.bak"))] == [edited, "somebody's"]


def test_tables_and_models_are_kept_too(corpus, tmp_path):
    for name in ("tiers.csv", "model.npz"):
        (tmp_path / name).write_text("mine")
    for _ in range(2):
        cli("export", corpus, "--out", tmp_path, "--format", "csv")
        cli("train", "sfc", corpus / "01.flac", "--parser", "none", "--out", tmp_path / "model.npz")
    assert [path.read_text() for path in tmp_path.glob("*.bak")] == ["mine", "mine"]


def test_the_record_says_how_a_file_was_made(corpus, tmp_path):
    cli("annotate", corpus / "01.flac", "--out", tmp_path / "out", "--momel", "classic")
    entry = read_record(tmp_path / "out")["01.TextGrid"]
    assert entry["settings"] == {"language": "fr", "stylisation": "classic", "pitch": "robust"}
    assert entry["models"][0]["sha256"] == digest_of(BUNDLED / "events-fr.npz")
    assert "models events-fr.npz" in cli("check", tmp_path / "out").stdout


def test_output_is_stale_once_its_neighbours_speak_another_language(tmp_path):
    def sentences(text):
        for name in "bc":
            write_textgrid(grid(tier("words", text)), tmp_path / "in" / f"{name}.TextGrid")
        cli(
            "annotate",
            tmp_path / "in",
            "--out",
            tmp_path / "out",
            "--only",
            "events",
            "--parser",
            "none",
        )
        return read_record(tmp_path / "out")["a.TextGrid"]["settings"]["language"]

    write_textgrid(grid(tier("words", "taxi|hotel")), tmp_path / "in" / "a.TextGrid")
    assert sentences("le|chat|est|dans|la|maison|avec|nous") == "fr"
    assert sentences("the|cat|is|in|the|house|with|them") == "en"


def test_every_file_can_have_the_same_tiers(corpus, tmp_path):
    judge(corpus, {1: "P"})
    judge(
        corpus,
        dict.fromkeys(range(len(open_first(corpus, name="04")[2].units["events"])), ""),
        name="04",
    )
    said = cli("export", corpus, "--out", tmp_path / "plain").stdout
    assert "in 1 of 3 recordings, events holds only the part" in said
    assert "3 different sets of tiers" in said
    cli("export", corpus, "--out", tmp_path / "alike", "--same-tiers")
    grids = [read_textgrid(path).grid for path in sorted((tmp_path / "alike").glob("*.TextGrid"))]
    assert {tuple(own.name for own in each.tiers) for each in grids} == {
        ("words", "syllables", "phones", "events", "events-reviewed")
    }
    assert [[e.label for e in each.tiers[-1].entries] for each in grids[1:]] == [["reviewed"], [""]]


def test_the_machine_tier_knows_nothing_of_the_verdicts(corpus, tmp_path):
    def machine():
        cli("annotate", corpus / "01.flac", "--out", tmp_path / "out", "--only", "events")
        with (tmp_path / "out" / "01.syllables.csv").open() as table:
            column = [(row["event_auto"], row["event_confidence"]) for row in csv.DictReader(table)]
        return read_textgrid(tmp_path / "out" / "01.TextGrid").grid.find("events-auto"), column

    before = machine()
    judge(corpus, {0: "FM", 1: "FM", 4: "P"})
    assert machine() == before
