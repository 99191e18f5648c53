"""What a heading, a title or a file's name says: the meanings of its words, and its unit."""

import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from lodf_viz.readers.tables.roles import KILOMETRES
from lodf_viz.readers.tables.vocabulary import ABBREVIATIONS, UNIT_LETTERS, UNIT_WORDS, WORDS

_LONGEST_HEADING = 100
#: Two letters are found in any word. Only these count as part of one, as in ``tobus`` or ``xpu``.
_SHORT_PARTS = frozenset(("br", "to", "id", "no", "nr", "pu", "mw", "kw", "kv", "km", "hv", "lv", "dc", "pg", "pd"))
#: Symbols that lead or end a compound, as in ``pload`` or ``genp``.
_SYMBOLS = ("p", "q", "x", "v")
NUMBER = r"(\d+(?:[.,]\d+)?)"
_BASE_MVA = re.compile(rf"{NUMBER}[\s_-]*(?:mva|мва)(?![a-z])", re.IGNORECASE)
_BASE_KV = re.compile(rf"{NUMBER}[\s_-]*(?:kv|кв)(?![a-zа-я])", re.IGNORECASE)
#: Notation, and phrases whose meaning is not that of their words.
_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), f" {words} ")
    for pattern, words in (
        (r"(?<![^\W_])[uv][\s_]?(?:ном|н|nom|nenn|rated)(?![^\W_])", "vnom"),
        (r"per[\s_]*unit(?=\s*[(\[][mk]w)", ""),
        (r"(?:per|/)\s?1,?000\s?f(?:ee)?t", "per kft"),
        (r"(?:per|/)\s?100\s?(?:km|км)", "per hkm"),
        (r"(?:per|/)[\s_]*(?:unit[\s_]*)?length|belag|lin[ée]ique|kilom[eé]tri\w+|погонн\w*|单位长度", "perlength"),
        # Per length, the 0 of x0 says just that, as in Russian and Chinese books.
        (r"(?<![a-z])([xr])_?0(?=\W+(?:ом|欧))", r"\1"),
        (r"series[\s_-]*(?:cap|reactor)\w*", "compensation"),
        (r"(?<![^\W_])([pq])[\s_.,^]*[{(]?([gdl])[i)}]*(?![^\W_])", r"\1\2"),
        (r"(?<![^\W_])s_g(?![^\W_])", "sg"),
        (r"(?<![^\W_])s_[dl](?![^\W_])", "sd"),
        (r"(?<![^\W_])g_max(?![^\W_])", "gmax"),
        (r"(?<![^\W_])v_id(?![a-z])", "bus id"),  # A vertex: a voltage has no id.
        (r"(?:point|bus|node) of connection|connect(?:ion|ed)[\s_]*(?:to|at)?[\s_]*(?:point|bus|node)", "bus"),
        (r"(?<![^\W_])[pр]_?([гн])(?![^\W_])", r"р\1"),
        (r"(?<![^\W_])q_?[гн](?![^\W_])", "q"),
        (r"(?<![a-z])([xzrby])_?(?:km|pq|mn|ij|ik)(?![a-z])", r"\1"),
        (r"(?<![a-z])[pik]\s?[-–,]\s?[qjkm](?![a-z])|(?<=code )p$", ""),
        (r"(?<![a-z])p[./]\s?u(?![a-z])\.?|per[\s_-]*unit|о\.\s?е\.?", "pu"),
        (r"per[\s_]*cent(?![a-z])|%", "pct"),
        (r"(?<![a-z])(?-i:m)(?:Ω|ohms?)", "mohm"),
        (r"(?-i:Ω)", "ohm"),
        (r"(?<![a-z])n\s?[°º]|№|#", "no"),
        (r"°", "deg"),
        (r"[$€£¥]", "cost"),
        (r"\|[vu]\||(?<![a-z])v\s?[θδφ]\s*\(", "vm"),
        (r"(?<![a-z])[vu]\s?[-,/]?\s?[θδφ]", "slack"),
        (r"(?<![a-z])r\s*\+\s*[ji]\s*x", "z"),
        (r"(?<![a-z])g\s*[+-]\s*[ji]\s*b", "admittance"),
        (r"\+\s*[ji]\s*(?:q\w*|[mk]var)|(?<=w)\s*[,/]\s*[mk]var", ""),
        (r"(?<![a-z])x\s*/\s*r(?![a-z\d])", "xoverr"),
        (r"(?<![a-z])(?:r\s*/\s*x|[xrbzi]_?0)(?![a-z\d])", "info"),
        (r".*(?:(?:zero|neg\w*)[\s_.-]*seq|homopola|nullsystem).*", "info"),
        (r"(?<!\d)1\s*/\s*x", "susceptance"),
        (r"1\s*/\s*2|½|/\s*2(?!\d)", "half"),
        (r"(?:out[\s_-]*of|not[\s_-]*in)[\s_-]*service", "outofservice"),
        (r"power[\s_]*factor|cos\s*\(?(?:φ|phi)\)?|(?<![a-z])p\.f\.?", "powerfactor"),
        (r"off[\s_-]*nominal|transformation", "tap"),
        (r"short[\s_-]*circuit[\s_]*(?:voltage|impedance)|kurzschlussspannung", "uk"),
        (r"(?:load|power)[\s_-]*flow|outage[\s_]*rate", "info"),
        (r"(?<![a-z])s[\s_]nom(?![a-z])", "sn"),
        (r"(?<![a-z])([pv])[\s_]nom(?![a-z])", r"\1nom"),
        (r"(?<![a-z])(?:rate|rating|mva)[\s_]*\(?[bc](?![a-z])", "rateb"),
        (r"(?:no\.?|number|num)[\s_]*(?:of)?[\s_]*(?:parallel[\s_]*)?(?:circuits|lines|ckts|units)", "circuits"),
        (r"thermal(?=[\s_]*(?:limit|rating|capacity))", ""),
        (r"(?<![a-z])pc[12]|[mk]w\s*/\s*(?:h|min)(?![a-z])", "info"),
        (r"ext[\s_]*grid", "slack"),
        (r"(?<![a-z])i[\s_.]+max", "imax"),
        (r"(?<![a-z])x['’-]?mer", "transformer"),
        (r"/", "per"),
    )
]
_INLINE_MATH = re.compile(r"\$([\w\\|][^$]*)\$")
#: ``\si{\mega\watt}`` is a megawatt.
_SIUNITX = re.compile(r"\\(?:si|unit)(?![a-z])|\\(mega|kilo|milli)\\")
_TOKEN = re.compile(r"\d+|(?:[^\W\d_]|[\u0900-\u0e7f])+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


class Heading(NamedTuple):
    """``meanings`` are keys of the vocabulary, in order. ``marks`` are lone letters and numbers, as in ``bus 1``."""

    meanings: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    unit: str = ""
    base_mva: float = 0
    base_kv: float = 0

    def says(self, *meanings: str) -> bool:
        return any(meaning in self.meanings for meaning in meanings)

    def says_only(self, *meanings: str) -> bool:
        return all(meaning in meanings for meaning in self.meanings)

    @property
    def is_known(self) -> bool:
        return bool(self.meanings or self.unit)


def folded(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(str.maketrans("łıøđ", "liod")))
    plain = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
    return unicodedata.normalize("NFC", plain).replace("œ", "oe")


def squeezed(text: str) -> str:
    """Lower case, without accents, spaces and punctuation."""
    return re.sub(r"[^\w%°]|_", "", folded(text))


_MEANINGS = {
    folded(word.rstrip("*")): tuple(meanings.split())
    for meanings, words in (*WORDS.items(), *ABBREVIATIONS.items())
    for word in words.split()
} | {folded(word): (f"={unit}",) for unit, words in UNIT_WORDS.items() for word in words.split()}
_STEMS = sorted(
    (folded(word[:-1]) for words in WORDS.values() for word in words.split() if word.endswith("*")),
    key=len,
    reverse=True,
)
#: Words that are common enough in headings to be mistyped.
_OFTEN_TYPED = ("reactance", "generation", "impedance", "demand", "resistance", "susceptance", "latitude", "longitude")


@lru_cache(maxsize=32_768)  # A year of hourly columns must fit.
def parse_heading(text: str) -> Heading:
    """The meanings and the unit of a heading.

    Examples
    --------
    >>> parse_heading("Leitungsreaktanz [Ω/km]")[::3]
    (('line', 'reactance'), 'ohm/km')
    """
    if len(text) > _LONGEST_HEADING:
        return Heading(unknown=(text,))
    text = re.sub(r"\\(?:text\w*|math\w*)|[{}]", "", _INLINE_MATH.sub(r"\1", text).replace("\\Omega", "Ω"))
    text = _SIUNITX.sub(lambda found: found[1] or "", text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("½", " half "))
    bases = [
        float(found[1].replace(",", ".")) if (found := pattern.search(text)) else 0 for pattern in (_BASE_MVA, _BASE_KV)
    ]
    text = _BASE_KV.sub(" ", _BASE_MVA.sub(" ", text))
    bracketed = re.search(r"[(\[]\s*([A-Za-z])\s*[)\]]|_(m)$", text)
    letter_unit = UNIT_LETTERS.get((bracketed[1] or bracketed[2]).lower(), "") if bracketed else ""
    if bracketed and letter_unit:
        text = text.replace(bracketed[0], " ")
    for pattern, words in _PHRASES:
        text = pattern.sub(words, text)
    meanings: list[str] = []
    unknown, marks, units = [], [], []
    tokens = _TOKEN.findall(text)
    for before, token in zip(["", *tokens], tokens, strict=False):
        word = folded(token)
        is_second_end = word == "b" and meanings[-1:] in (["bus"], ["end"]) and token == tokens[-1]
        if (
            is_second_end
            or word in ("de", "da", "a", "do")
            or (word not in _MEANINGS and (word.isdigit() or _is_letter(word)))
        ):
            marks.append(word)
            if word == "m" and before == "per":
                units.append("m")
            continue
        for meaning in _meanings_of(token):
            if meaning.startswith("="):
                units.append(meaning[1:])
            elif not meaning:
                unknown.append(word)
            elif meaning != "filler":
                meanings.append(meaning)
    # "X / km" is ohms per kilometre, but "Length / km" is in kilometres.
    is_per = "per" in map(folded, tokens) and bool({"x", "reactance", "impedance", "resistance"} & {*meanings})
    unit = _joined(units, is_per) or letter_unit
    if any(bases):
        meanings = [meaning for meaning in meanings if meaning != "base"]
    return Heading(tuple(dict.fromkeys(meanings)), tuple(unknown), tuple(marks), unit, *bases)


def _is_letter(word: str) -> bool:
    return len(word) == 1 and word < "\u2e80"


def _joined(units: list[str], is_per: bool) -> str:
    lengths = [unit for unit in units if unit in KILOMETRES]
    others = [unit for unit in units if unit not in lengths]
    if lengths and (others or is_per):
        return f"{others[0] if others else 'ohm'}/{lengths[0]}"
    return next((unit for unit in ("Mvar", "pu", *units) if unit in units), "")


def _meanings_of(token: str) -> Iterator[str]:
    """The meanings of a word or a compound, with an empty one for a part that is not known."""
    word = folded(token)
    if word in _MEANINGS:
        yield from _MEANINGS[word]
    elif len(humps := _HUMP.split(token)) > 1 and not _parts(word):
        for hump in humps:
            if folded(hump) in _MEANINGS or not _is_letter(hump):
                yield from _meanings_of(hump)
    elif parts := _parts(word):
        for part in parts:
            yield from _MEANINGS[part]
    elif stem := next((stem for stem in _STEMS if stem in word), ""):
        before, _, after = word.partition(stem)
        yield from _meanings_of(before) if len(before) > 1 or before in _MEANINGS else ()
        yield from _MEANINGS[stem]
        after = after if _parts(after) else after.removeprefix("s")
        rest = [*_meanings_of(after)] if len(after) > 4 or _parts(after) else []
        yield from rest if any(rest) or len(after) > 6 else ()  # Else it is an ending.
    elif word >= "\u2e80":  # These scripts leave no space between words.
        known = (part for part in _MEANINGS if len(part) > 1 and part in word)
        yield from (meaning for part in known for meaning in _MEANINGS[part])
        yield ""
    else:
        yield from (_MEANINGS.get(close, ("",))[0] for close in _respelt(word))
        yield ""


def _respelt(word: str) -> Iterator[str]:
    for close in get_close_matches(word, _OFTEN_TYPED, 1, 0.85):
        yield close if close in _MEANINGS else next(stem for stem in _STEMS if stem in close)


@lru_cache(maxsize=4096)
def _parts(word: str, leading: bool = True) -> tuple[str, ...]:
    """The known words that a compound wholly consists of; none if there are no such."""
    for size in range(len(word), 0, -1) if len(word) > 2 or not leading or not word.isascii() else ():
        part, rest = word[:size], word[size:]
        counts = size > 2 or part in _SHORT_PARTS or part >= "\u2e80" or (part in _SYMBOLS and leading == bool(rest))
        if part in _MEANINGS and counts:
            if not rest:
                return (part,)
            if others := _parts(rest, False):
                return (part, *others)
    return ()
