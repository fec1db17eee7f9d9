"""The habits of aligners, each read for what it means."""

from dataclasses import replace

import numpy as np
import pytest

from prosody_studio.analyses.running import analyse
from prosody_studio.annotation.tiers import Interval, TextGrid, gapless_tier
from prosody_studio.formats.textgrid import write_textgrid
from prosody_studio.language.conventions import Conventions
from prosody_studio.reading.doubts import doubts
from tests.support import aligned, copy_files, load_first, rewrite

ENGLISH = "the=dh ah|water=w ao t er|in=ih n|the=dh ah|garden=g aa r d ah n|is=ih z|cold=k ow l d"
COUNTS = [1, 2, 1, 1, 2, 1, 1]


def read(tmp_path, *tiers, name="a", **options):
    end = max(tier.end for tier in tiers)
    write_textgrid(TextGrid(0, end, tiers), tmp_path / f"{name}.TextGrid")
    return load_first(tmp_path / f"{name}.TextGrid", **options)


def counts(recording, speaker=0):
    return np.bincount(recording.speeches[speaker].word_of).tolist()


def kinds(recording):
    return [doubt.kind for doubt in doubts(recording)]


@pytest.mark.parametrize(
    ("text", "alphabet", "language", "wanted"),
    [
        (ENGLISH, "arpabet", "en", COUNTS),
        (
            "the=dh_B ah_E|cold=k_B ow_I l_I d_E|water=w_B ao_I t_I er_E|a=ah_S",
            "arpabet",
            "en",
            [1, 1, 2, 1],
        ),
        (
            "she=sh iy|had=hv ae dcl d|your=y axr|dark=dcl d aa r kcl k|button=bcl b ah q en",
            "arpabet",
            "en",
            [1, 1, 1, 1, 2],
        ),
        (
            "die=d i:|kinder=k I n d 6|haben=h a: b m|dort=d O 6 t|vier=f i: 6|und=? U n t",
            "sampa",
            "de",
            [1, 2, 2, 1, 1, 1],
        ),
        ("你=n i3|好=h ao3|吗=m a5", "pinyin", "zh", [1, 1, 1]),
        ("きょう=ky o:|は=w a|がっこう=g a q k o:|です=d e s U", "julius", "ja", [1, 1, 2, 2]),
        (
            "THE=T H E|WATER=W A T E R|WAS=W A S|QUITE=Q U I T E|COOL=C O O L",
            "letters",
            "en",
            [1, 2, 1, 1, 1],
        ),
    ],
)
def test_phone_sets(tmp_path, text, alphabet, language, wanted):
    recording = read(tmp_path, *aligned(text))
    assert recording.aligned[0].phone_set.name == alphabet
    assert (recording.language, counts(recording), kinds(recording)) == (language, wanted, [])


HOME_MADE = "le=L AX|matin=M a T E~|elle=E L|mange=M A~ ZH|une=y N|pomme=P O M"


def test_an_unknown_set_is_not_taken_for_sampa(tmp_path):
    recording = read(tmp_path, *aligned(HOME_MADE))
    assert (counts(recording), kinds(recording)) == ([1, 2, 1, 1, 1, 1], ["phone set"])


def test_a_lab_lists_its_own_vowels_and_pauses(tmp_path):
    tiers = aligned("papa=p 11 p 11|ZZ=ZZ|mimi=m 12 m 12|lu=l 13")
    assert "phone set" in kinds(read(tmp_path, *tiers))
    own = Conventions.of({"alphabet": "unknown", "vowels": "11 12 13", "pauses": "ZZ"})
    recording = read(tmp_path, *tiers, conventions=own)
    assert (counts(recording), kinds(recording)) == ([2, 2, 1], [])


@pytest.mark.parametrize(
    "mark",
    ["[laughter]=spn", "{NS}=ns", "<VOCNOISE>=VOCNOISE", "<p:>=<p:>", "#=#", "silB=silB", "sp=sp"],
)
def test_what_is_not_speech_is_a_pause(tmp_path, mark):
    recording = read(tmp_path, *aligned(ENGLISH.replace("|is", f"|{mark}|is")))
    assert (counts(recording), kinds(recording)) == (COUNTS, [])
    assert recording.speeches[0].starts[-2] > recording.speeches[0].ends[-3]


def test_an_unknown_word_is_speech(tmp_path):
    recording = read(
        tmp_path, *aligned(ENGLISH.replace("garden=g aa r d ah n", "conservatory=spn"))
    )
    assert (counts(recording)[4], kinds(recording)) == (5, ["unknown words"])


@pytest.mark.parametrize("kept", [("words",), ("words", "phones")])
def test_the_blanks_of_a_ctc_aligner_are_no_pauses(data, tmp_path, kept):
    def with_blanks(tier):
        spans = [e._replace(end=max(e.end - 0.03, e.start + 0.005)) for e in tier.entries]
        return gapless_tier(tier.name, tier.start, tier.end, [e for e in spans if e.label])

    found = []
    for name, change in (("plain", lambda tier: tier), ("blanks", with_blanks)):
        path = next(copy_files(data / "arctic", "*a0003.*", tmp_path / name).glob("*.TextGrid"))
        rewrite(path, lambda tier, change=change: change(tier) if tier.name in kept else None)
        found.append(analyse(load_first(path, only=("events",))).events[0].decoding.events >= 2)
    assert found[0].tolist() == found[1].tolist()


@pytest.mark.parametrize("form", ["{r}@{s}", "{r}_{s}", "{r} ({s})", "{r}{n}", "{r}", "{s} - {r}"])
def test_speakers_keep_their_own_phones(tmp_path, form):
    ann, bob = aligned(ENGLISH), aligned("it=ih t|is=ih z|frozen=f r ow z ah n", start=2)
    tiers = [
        replace(tier, name=form.format(r=tier.name, s=speaker, n=number))
        for number, (speaker, own) in enumerate((("Ann", ann), ("Bob", bob)), 1)
        for tier in own
    ]
    recording = read(tmp_path, *tiers)
    assert [counts(recording, 0), counts(recording, 1), kinds(recording)] == [COUNTS, [1, 1, 2], []]


def test_tiers_are_chosen_by_number_and_a_wrong_pair_is_told(tmp_path):
    (words, phones), (_, others) = aligned(ENGLISH), aligned(ENGLISH, start=1.5)
    tiers = [replace(tier, name="") for tier in (words, others, phones)]
    assert counts(read(tmp_path, *tiers, tiers={"words": "1", "phones": "3"})) == COUNTS
    assert "outside" in kinds(read(tmp_path, *tiers, tiers={"words": "1", "phones": "2"}))


CZECH = "a=a|to=t o|je=j e|on=o n|my=m i|jdeme=j d ɛ m ɛ|do=d o|lesa=l ɛ s a"
GERMAN = "die=d iː|kinder=k ɪ n d ɐ|haben=h aː b ə n|den=d eː n|garten=ɡ a ʁ t ə n|und=ʊ n t"


def test_neighbours_settle_only_what_is_undecided(tmp_path):
    assert read(tmp_path, *aligned(CZECH), name="cs").language == "und"
    for name in "abcdefgh":
        read(tmp_path, *aligned(ENGLISH), name=name)
    assert read(tmp_path, *aligned(GERMAN), name="z").language == "de"
    assert read(tmp_path, aligned("taxi=t")[0], name="y").language == "en"
    assert load_first(tmp_path / "cs.TextGrid").language == "und"


def test_a_word_with_no_time_is_told(tmp_path):
    (tmp_path / "a.txt").write_text("The water in the old garden is cold.")
    recording = read(tmp_path, *aligned(ENGLISH.replace("|garden", "|= |garden")))
    assert [str(doubt).split(";")[0][-13:] for doubt in doubts(recording)] == ["(1 of 8: old)"]


@pytest.mark.parametrize(("name", "language"), [("siwis", "fr"), ("arctic", "en"), ("emodb", "de")])
def test_nuclei_are_found_with_only_the_words(data, tmp_path, name, language):
    """On recordings that scripts/train_nucleus_model.py leaves out."""
    paths = sorted((data / name).rglob("*.TextGrid"))
    held = found = total = 0
    for path in paths[-30:] if name == "emodb" else paths[1:50:2]:
        truth = load_first(path, language=language).tier("nuclei").entries
        copy = copy_files(path.parent, f"{path.stem}.*", tmp_path / path.stem) / path.name
        rewrite(copy, lambda tier: tier if tier.name == "words" else None)
        ours = [span.middle for span in load_first(copy, language=language).tier("nuclei").entries]
        held += sum(sum(a <= middle <= b for middle in ours) == 1 for a, b, _ in truth)
        found, total = found + len(ours), total + len(truth)
    assert held / total >= 0.85
    assert found == pytest.approx(total, rel=0.1)


def test_a_fragment_is_no_coda(tmp_path):
    recording = read(tmp_path, *aligned("他=t a1|想=x|[SIL]=[SIL]|想=x iang3|看=k an4"))
    assert recording.speeches[0].syllables[0].span == Interval(0, 0.16, "ta1")
    assert kinds(recording) == ["no vowel"]


@pytest.mark.parametrize("chosen", [{}, {"words": "1,3"}, {"words": "Hans,Eva", "phones": "2,4"}])
def test_speakers_are_paired_by_their_boundaries(tmp_path, chosen):
    tiers = (
        *aligned(ENGLISH),
        *aligned("very=v eh r iy|cold=k ow l d|frozen=f r ow z ah n", start=2),
    )
    named = (
        replace(t, name=n) for t, n in zip(tiers, ("Hans", "Hans-ph", "Eva", "Eva-ph"), strict=True)
    )
    recording = read(tmp_path, *named, tiers=chosen)
    assert [own.speaker for own in recording.tier_sets] == ["Hans", "Eva"]
    assert [counts(recording, 0), counts(recording, 1)] == [COUNTS, [2, 1, 2]]
