"""Function words, by language and part of speech: enough to chunk, and to tell languages apart."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from prosody_studio.errors import ProsodyError
from prosody_studio.language.alphabets import detect_alphabet

UNDETERMINED = "und"

LANGUAGE_NAMES = {
    "fr": "French",
    "en": "English",
    "es": "Spanish",
    "de": "German",
    "it": "Italian",
    "pt": "Portuguese",
    "nl": "Dutch",
    "zh": "Mandarin",
    UNDETERMINED: "Another language",
}

_FUNCTION_WORDS = {
    "fr": {
        "DET": "le la les l un une des ce cet cette ces mon ma mes ton ta tes son sa ses notre nos "
        "votre vos leur leurs chaque quel quelle quels quelles quelques",
        "ADP": "de d du à au aux en dans sur sous par pour avec sans chez vers entre depuis "
        "pendant contre après avant jusqu dès",
        "PRON": "je j tu il elle on nous vous ils elles me m te t se s lui y c ça cela",
        "AUX": "suis es est sommes êtes sont était étaient sera seront serait été ai as a avons "
        "avez ont avait avaient aura aurait",
        "CCONJ": "et ou mais donc ni car",
        "SCONJ": "que qu qui dont où quand si comme lorsque lorsqu puisque puisqu parce",
        "PART": "ne n",
        "INTJ": "euh heu ben bah hein hum mh ah oh eh",
    },
    "en": {
        "DET": "the a an this these those my your his its our their every each some any no another",
        "ADP": "of to in on at by for with from into onto upon about over under through between "
        "against without within toward towards among across after before like than",
        "PRON": "i you he she it we they me him her us them there",
        "AUX": "am is are was were be been being have has had do does did will would shall should "
        "can could may might must s ve ll re d m",
        "CCONJ": "and or but nor",
        "SCONJ": "that which who whom whose if when while because as though although until unless where",
        "INTJ": "uh um er erm ah oh hm mhm",
    },
    "es": {
        "DET": "el la los las un una unos unas este esta su sus mi",
        "ADP": "de del a al en con por para sin sobre",
        "PRON": "yo se me te lo le les nos",
        "AUX": "es son era fue ha han está",
        "CCONJ": "y o pero",
        "SCONJ": "que si como cuando porque",
    },
    "de": {
        "DET": "der die das den dem des ein eine einen einem einer",
        "ADP": "in im an am auf mit von vom zu zum zur für aus bei nach",
        "PRON": "ich du er sie es wir ihr sich man",
        "AUX": "ist sind war hat haben wird werden",
        "CCONJ": "und oder aber",
        "SCONJ": "dass wenn weil als ob",
    },
    "it": {
        "DET": "il lo la i gli le un una uno l",
        "ADP": "di del della dei a al alla da in nel nella con su per",
        "PRON": "io si mi ti ci",
        "AUX": "è sono era ha hanno ho",
        "CCONJ": "e o ma",
        "SCONJ": "che se come quando perché",
    },
    "pt": {
        "DET": "o a os as um uma seu sua",
        "ADP": "de do da dos das em no na com por para ao",
        "PRON": "eu ele ela você se me",
        "AUX": "é são foi tem está",
        "CCONJ": "e ou mas",
        "SCONJ": "que como quando porque",
    },
    "nl": {
        "DET": "de het een deze zijn",
        "ADP": "van in op te aan met voor naar uit bij",
        "PRON": "ik je hij ze we er zich",
        "AUX": "is was heeft hebben wordt",
        "CCONJ": "en of maar",
        "SCONJ": "dat die als omdat",
    },
}
FUNCTION_TAGS = {
    language: {word: tag for tag, words in tags.items() for word in words.split()}
    for language, tags in _FUNCTION_WORDS.items()
}
_THREE_LETTERS = {"fra": "fr", "fre": "fr", "eng": "en", "spa": "es", "deu": "de", "ger": "de"}
_THREE_LETTERS |= {"ita": "it", "por": "pt", "nld": "nl", "cmn": "zh", "zho": "zh"}


def pieces(text: str) -> list[str]:
    """The runs of letters and digits, in lower case: what two spellings of a text have in common.

    Each Chinese character is a piece, since such text has no spaces.
    """
    folded = unicodedata.normalize("NFC", text).casefold().replace("œ", "oe").replace("ʼ", "'")
    return re.findall(r"[\u3400-\u9fff]|(?:[^\W_\u3400-\u9fff]|[\u0300-\u036f])+", folded)


def language_code(text: str) -> str:
    """`fr` for fr, FR, fr-CA or fra."""
    code = re.split("[-_]", text.strip().lower())[0]
    if not re.fullmatch("[a-z]{2,3}", code):
        raise ProsodyError(f"{text!r} is not a language code; write fr, en, zh, ...")
    return _THREE_LETTERS.get(code, code)


def detect_language(words: Iterable[str], phones: Iterable[str] = ()) -> str:
    """The language whose function words, and telling phones, clearly come first."""
    counts = Counter(piece for word in words for piece in pieces(word))
    scores = Counter(
        {
            language: sum(count for piece, count in counts.items() if piece in tags)
            for language, tags in FUNCTION_TAGS.items()
        }
    )
    sounds = set(phones)
    scores["fr"] += len(sounds & {"ɑ̃", "ɔ̃", "ɛ̃", "œ̃", "ɥ", "a~", "o~", "e~", "9~", "A~", "O~"})
    scores["en"] += 3 * (detect_alphabet(sounds) == "arpabet")
    scores["zh"] = sum(
        n
        for piece, n in counts.items()
        if re.fullmatch(r"[\u3400-\u9fff]|[a-z]*[aeiouv][a-z]*[0-5]", piece)
    )
    (best, score), (_, second) = scores.most_common(2)
    enough = score >= max(2, 0.2 * counts.total())
    return best if enough and score > second else UNDETERMINED
