import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prosody_studio.annotation.speech import Word
from prosody_studio.errors import ProsodyError
from prosody_studio.formats.conllu import read_conllu
from prosody_studio.formats.textgrid import write_textgrid
from prosody_studio.language import syntax
from prosody_studio.language.aligned import Phones, read_phones, read_words, spoken
from prosody_studio.language.chunking import chink_and_chunk, chunk_heads
from prosody_studio.language.contexts import contexts
from prosody_studio.language.identification import identify
from prosody_studio.language.matching import match
from prosody_studio.language.phone_set_choice import choose_phone_set
from prosody_studio.language.profiles import profile
from prosody_studio.language.punctuation import restored
from prosody_studio.language.segmentation import segment
from prosody_studio.language.syllabification import syllabify
from tests.support import grid, load_first, tier


def words(text):
    return read_words(tier("words", text.replace(" ", "|")))


@pytest.mark.parametrize(
    ("language", "phones", "expected"),
    [
        ("fr", "l e z #ɑ̃ f ɑ̃", "le.zɑ̃.fɑ̃"),
        ("fr", "E k s p R i m e", "Eks.pRi.me"),
        ("fr", "a t l a s #d @ #t R w a", "at.las.d@.tRwa"),
        ("fr", "o Z u R d H i", "o.ZuR.dHi"),
        ("en", "EH1 K S T R AH0", "EH1K.STRAH0"),
        ("en", "S IH1 NG ER0 #AE1 T #AO1 L", "SIH1NG.ER0.AE1T.AO1L"),
        ("en", "b ʌ t n̩", "bʌ.tn̩"),
        ("und", "a s p r a m b l a", "as.pram.bla"),
        ("fr", "p s t", "pst"),
    ],
)
def test_syllabification(language, phones, expected):
    """`#` marks the start of a word."""
    labels = [phone.lstrip("#") for phone in phones.split()]
    sounds = [choose_phone_set(labels).read(label) for label in labels]
    found = syllabify(sounds, [phone[0] == "#" for phone in phones.split()], language)
    assert ".".join("".join(labels[i] for i in members) for members in found) == expected


@pytest.mark.parametrize(
    "mark", ["", "_", "#", "sil", "sp", "SIL", "<p:>", "{NS}", "%", "+", "<eps>"]
)
def test_each_aligners_pause_is_not_speech(mark):
    assert [entry.label for entry in spoken(tier("phones", f"a|{mark}|i"))] == ["a", "i"]


def test_sil_is_a_syllable_where_it_has_phones():
    phones = read_phones(tier("p", "f|a|_|s|i|l|sil|sil|sil", 0.1))
    speech = segment([], tier("s", "fa|sil|sil", 0.3), phones, "fr")
    assert [syllable.label for syllable in speech.syllables] == ["fa", "sil"]


def test_a_syllable_belongs_to_the_word_of_its_nucleus():
    speech = segment(
        read_words(tier("w", "une|amie", 0.2)), None, read_phones(tier("p", "y|n|a|m|i", 0.1)), "fr"
    )
    assert [(s.label, speech.words[s.word].text) for s in speech.syllables] == [
        ("y", "une"),
        ("na", "amie"),
        ("mi", "amie"),
    ]


def test_punctuation_is_restored_around_hesitations_and_elisions():
    found = restored(words("m dupont euh c' est l'été non"), "M. Dupont, c’est « l’été »… Non ?")
    assert [word.punctuation for word in found] == ["", ",", "", "", "", ".", "?"]


def test_matching_recovers_after_a_long_gap():
    theirs = [f"w{i}" for i in range(3000)]
    ours = theirs[:500] + theirs[1200:]
    assert match(ours, theirs) == [[i] for i in (*range(500), *range(1200, 3000))]


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("le chat est dans la maison", "fr"),
        ("the cat is in the house", "en"),
        ("der Hund ist in dem Haus", "de"),
        ("kissa istuu", "und"),
    ],
)
def test_language_detection(text, language):
    assert identify(text.split()).language == language


CONLLU = """# text = Il va au port, non ?
1\tIl\t_\tPRON\t_\t_\t2\tnsubj\t_\t_
2\tva\t_\tVERB\t_\t_\t0\troot\t_\t_
3-4\tau\t_\t_\t_\t_\t_\t_\t_\t_
3\tà\t_\tADP\t_\t_\t5\tcase\t_\t_
4\tle\t_\tDET\t_\t_\t5\tdet\t_\t_
5\tport\t_\tNOUN\t_\t_\t2\tobl:mod\t_\t_
6\t,\t_\tPUNCT\t_\t_\t7\tpunct\t_\t_
7\tnon\t_\tINTJ\t_\t_\t2\tdiscourse\t_\t_
8\t?\t_\tPUNCT\t_\t_\t2\tpunct\t_\t_
"""


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "\r\n")],
)
def test_the_users_parse_is_preferred_and_degrades_locally(tmp_path, encoding, ending):
    write_textgrid(grid(tier("words", "il|euh|va|au|port|non")), tmp_path / "a.TextGrid")
    (tmp_path / "a.conllu").write_bytes(CONLLU.replace("\n", ending).encode(encoding))
    ((speech, parse),) = load_first(tmp_path, language="fr").parsed
    assert [[parse.tokens[i].form for i in own] for own in parse.of_word] == [
        ["Il"],
        [],
        ["va"],
        ["à", "le"],
        ["port"],
        ["non"],
    ]
    assert [word.punctuation for word in speech.words] == ["", "", "", "", ",", "?"]
    features = contexts(speech, parse)
    assert features["A.relation"].tolist() == ["none", "none", "none", "obl", "obl", "discourse"]
    assert features["D.distance"][[0, 4]].tolist() == [1, -3]


@settings(max_examples=300)
@given(st.data())
def test_a_damaged_parse_is_used_or_named(tmp_path, choices):
    text = CONLLU
    for _ in range(choices.draw(st.integers(1, 3))):
        place = choices.draw(st.integers(0, len(text)))
        text = (
            text[:place]
            + choices.draw(st.sampled_from(["", "\t", "\n", "1", "5", "99", "-", "_"]))
            + text[place + 1 :]
        )
    (tmp_path / "a.conllu").write_text(text, encoding="utf-8")
    speech = segment(words("il va au port non"), None, Phones(), "fr")
    try:
        parse = syntax.from_sentences(speech.words, read_conllu(tmp_path / "a.conllu"))
    except ProsodyError as error:
        assert "a.conllu, line " in str(error)
    else:
        assert len(contexts(speech, parse)["C.depth"]) == len(speech.syllables)


def test_spacy_parses_aligned_words():
    parse = syntax.from_spacy(words("l'enfant mange une pomme."), profile("fr").parser)
    assert [token.tag for token in parse.tokens] == ["DET", "NOUN", "VERB", "DET", "NOUN"]
    assert parse.of_word == ((0, 1), (2,), (3,), (4,))
    with pytest.raises(ProsodyError, match="spacy download xx_absent"):
        syntax.from_spacy([Word(0, 1, "a")], "xx_absent")


def test_chink_and_chunk():
    parse = chink_and_chunk(words("the old man walked to the river, and he slept."), "en")
    assert chunk_heads(parse.tokens) == [2, 2, 2, 3, 6, 6, 6, 9, 9, 9]


def test_speakers_come_from_a_tier_or_from_their_own_tiers(tmp_path):
    write_textgrid(
        grid(tier("words", "oui|non|si|bon"), tier("speaker", "A|A-B|B|A")),
        tmp_path / "one" / "a.TextGrid",
    )
    assert [word.turn for word in load_first(tmp_path / "one").speeches[0].words] == [0, 0, 1, 2]
    write_textgrid(
        grid(tier("A - words", "oui||bon|alors"), tier("B - words", "|non||")),
        tmp_path / "two" / "a.TextGrid",
    )
    anna, ben = load_first(tmp_path / "two").speeches
    assert ([word.turn for word in anna.words], ben.prefix) == ([0, 1, 1], "B - ")


def test_a_draft_alignment_is_near_a_real_aligners(data, tmp_path):
    errors = []
    for path in sorted((data / "siwis").glob("*.wav"))[:8]:
        for suffix in (".wav", ".txt"):
            (tmp_path / f"{path.stem}{suffix}").write_bytes(path.with_suffix(suffix).read_bytes())
        draft, real = (
            load_first(each, language="fr").speeches[0].words
            for each in (tmp_path / path.name, path)
        )
        pairs = zip(real, match([w.text for w in real], [w.text for w in draft]), strict=True)
        errors += [abs(word.end - draft[found[-1]].end) for word, found in pairs]
    assert sorted(errors)[len(errors) // 2] < 0.05
