import unicodedata

import pytest

from prosody_studio.corpus.document import Document
from prosody_studio.corpus.recordings import find_recordings
from prosody_studio.corpus.roles import find_roles
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.textgrid import read_textgrid
from tests.support import grid, tier


def found(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return {r.name: sorted(r.paths) for r in find_recordings(folder)}


def test_files_that_share_a_name_are_one_recording(tmp_path):
    decomposed = unicodedata.normalize("NFD", "été.WAV")
    names = (
        decomposed,
        "été.textgrid",
        "été.lab",
        "v1.2.flac",
        "notes.txt",
        "._été.WAV",
        ".git/x.wav",
    )
    assert found(tmp_path, *names) == {
        "été": ["audio", "textgrid", "transcript"],
        "v1.2": ["audio"],
    }


def test_parallel_folders_are_paired(tmp_path):
    names = [
        f"{kind}/{who}/1.{kind}" for kind in ("wav", "TextGrid", "txt") for who in ("anna", "ben")
    ]
    whole = ["audio", "textgrid", "transcript"]
    assert found(tmp_path, *names) == {"TextGrid/anna/1": whole, "TextGrid/ben/1": whole}
    assert all(r.name.split("/")[1] in r.paths["audio"] for r in find_recordings(tmp_path))


def test_an_ambiguous_pairing_is_not_guessed(tmp_path):
    assert len(found(tmp_path, "anna/1.wav", "ben/1.wav", "grids/1.TextGrid")) == 3


def test_a_folder_that_links_to_itself_is_listed_once(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path)
    assert list(found(tmp_path, "a.wav")) == ["a"]


def roles(source, **overrides):
    sets = find_roles(Document(source).tiers, overrides)
    return {tiers.speaker: {role: key.name for role, key in tiers.keys.items()} for tiers in sets}


WORDS, PHONES = "le|petit|chat|dort|sous|la|table", "l|@|p|t|i|S|a|d|O|R|s|u|l|a|t|a|b|l"


@pytest.mark.parametrize(
    ("words", "phones"),
    [
        ("words", "phones"),
        ("word", "phone"),
        ("ORT-MAU", "MAU"),
        ("TokensAlign", "PhonAlign"),
        ("Mots", "Phonèmes"),
        ("my_words", "ipa_phones"),
        ("x", "y"),
    ],
)
def test_roles_come_from_name_or_content(words, phones):
    source = grid(tier(phones, PHONES, 0.07), tier(words, WORDS))
    assert roles(source) == {"": {"words": words, "phones": phones}}


def test_each_speaker_has_a_set():
    source = grid(
        *(
            tier(f"{who} - {n}", labels)
            for who in ("Anna", "Bé")
            for n, labels in (("words", WORDS), ("phones", PHONES))
        )
    )
    assert roles(source)["Bé"] == {"words": "Bé - words", "phones": "Bé - phones"}


def test_roles_can_be_overridden():
    source = grid(tier("words", WORDS), tier("mine", WORDS), tier("phones", PHONES))
    assert roles(source, words="mine", phones="") == {"": {"words": "mine"}}
    with pytest.raises(ProsodyError, match="did you mean 'mine'"):
        roles(source, words="mien")


def test_the_phones_tier_of_sppas_is_not_the_alignment(data):
    source = read_textgrid(data / "textgrids" / "F_F_B003-P9-merge.TextGrid").grid
    assert roles(source)[""]["phones"] == "PhonAlign"
    without = grid(*(own for own in source.tiers if own.name in ("Phones", "TokensAlign")))
    assert "phones" not in roles(without)[""]
