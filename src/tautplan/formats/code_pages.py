"""Which legacy code page a text is in.

A plan is mostly digits with a few short names, too little for letter statistics alone. So each page is
first asked whether it gives words that could be spelled so; charset-normalizer decides among those left.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice

_SAMPLE_WORDS = 500
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}[\x80-\xff][\x40-\xff]{0,60}")
_CLOSE_ENOUGH = 0.03
_SIGNS = "\xa0€£¥§©®™°±²³µ·×÷¼½¾–—‘’‚“”„«»•…¿¡ºª´№Øø"

_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿœß"
_CENTRAL = "áâăäąćçčďđéęěíîĺľłńňóôőöŕřśşšťţúůűüýźżž"
_ANY_LATIN = r"[^\W\d_][£¥§©±³¹¼¾¿¡º¯•‚„][^\W\d_]|[^\W\d_][¹¿£]|[À-ž]{5}|[¡-¿]{2}|[a-z][À-ÖØ-Þ]"
# What the letters of Czech, Polish and Hungarian look like in the Western page.
_NOT_WESTERN = (
    r"|[øØ][aiáéí]|[pPtTdDbB]øe|[èÈ][aeiouáí]|[ìùœ][^\W\d_eiu]"
    r"|[a-z]{2}³|õ(?!e)|[aeiouó][æñ]\b|ñ[^\Waeiouáéíóú]"
)
# Both scripts have letters that only end a word, and a long Greek word in lower case has an accent.
_NOT_GREEK = r"ς\w|\w{2}σ\b(?!\.)|\b[ΐΰϊϋ]|\b[α-ωϊϋ]{5,}\b"
_NOT_HEBREW = r"[ךםןףץ]\w|\w{2}[כמנצ]\b"
_Judge = Callable[[str], float]


def guess_code_page(data: bytes) -> str:
    """The likeliest page that can decode all of the data. In doubt it is the Western one."""
    words = dict.fromkeys(match[0] for match in islice(_WORD.finditer(data), _SAMPLE_WORDS))
    sample = b" ".join(words)
    scores = {page: judge(sample.decode(page, "replace")) for page, judge in _JUDGES.items()}
    usable: list[str] = []
    for page in sorted(scores, key=lambda page: -scores[page]):
        if usable and scores[page] < scores[usable[0]] - _CLOSE_ENOUGH:
            break
        if _decodes(data, page):
            usable.append(page)
    if "cp1252" in usable or (usable and scores[usable[0]] < 0.5):
        return "cp1252" if _decodes(data, "cp1252") else "latin-1"
    return _most_coherent(sample, usable) if len(usable) > 1 else next(iter(usable), "latin-1")


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _most_coherent(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    def coherence(page: str) -> float:
        match = from_bytes(sample, cp_isolation=[page], preemptive_behaviour=False).best()
        return match.coherence if match and len(sample) > 200 else 0

    return max(pages, key=coherence)


def _beyond_ascii(text: str) -> list[str]:
    return [char for char in text if char > "\x7f"] or ["\ufffd"]


def _latin(letters: str, odd: str, weight: float, text: str) -> float:
    chars, known = _beyond_ascii(text), letters + letters.upper() + _SIGNS
    fitting = sum(char in known for char in chars) - 2 * len(re.findall(_ANY_LATIN + odd, text))
    return weight * fitting / len(chars)


def _alphabet(script: str, commonest: str, text: str, odd: str = "") -> float:
    """Words of another script hold no Latin letters, and about two thirds are its commonest letters."""
    chars = _beyond_ascii(text)
    words = re.findall(f"(?<![^\\W\\d_])[{script}]{{2,}}(?![^\\W\\d_])", text)
    letters = "".join(word for word in words if word.isupper() or word[1:] == word[1:].lower()).lower()
    if len(letters) < 3:
        return 0
    usual = min(1, sum(char in commonest for char in letters) / len(letters) / 0.7)
    alone = len(re.findall(f"(?<!\\w)[{script}](?!\\w)", text)) + sum(char in _SIGNS for char in chars)
    misspelt = len(re.findall(odd, text)) if odd else 0
    return (len(letters) + alone - 2 * misspelt) / len(chars) * (0.5 + 0.48 * usual)


def _ideographs(standard: str, last_row: int, weight: float, text: str) -> float:
    """Each national standard puts its signs, syllables and common characters in its first rows."""
    chars = _beyond_ascii(text)
    codes = [char.encode(standard, "ignore") for char in chars]
    common = sum(len(code) == 2 and code[0] <= last_row for code in codes)
    inside_latin_words = len(
        re.findall(r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", text)
    )
    return weight * (common - inside_latin_words) / len(chars)


def _korean(text: str) -> float:
    """Chinese read as Korean has many syllables that close with a rare consonant."""
    syllables = [ord(char) - ord("가") for char in text if "가" <= char <= "힣"]
    rare = sum(syllable % 28 not in (0, 1, 4, 8, 16, 17, 21) for syllable in syllables)
    return _ideographs("euc_kr", 0xC8, 0.995, text) - max(0, rare / (len(syllables) or 1) - 0.1) / 2


_JUDGES: dict[str, _Judge] = {
    "cp1252": partial(_latin, _WESTERN, _NOT_WESTERN, 1),
    "cp1250": partial(_latin, _CENTRAL, "", 0.99),
    "cp1254": partial(_latin, "âçğıİîöşûü", "", 0.995),
    "cp1257": partial(_latin, "āąčēėęģīįķļņšūųžõäöü", "", 0.9),
    "cp850": partial(_latin, _WESTERN, _NOT_WESTERN, 0.9),
    "mac_roman": partial(_latin, _WESTERN, _NOT_WESTERN, 0.89),
    "cp1251": partial(_alphabet, "А-яЁёЄєІіЇїҐґЈјЉљЊњЋћЂђЎў", "оеаинтсрвлкі"),
    "koi8_r": partial(_alphabet, "А-яЁё", "оеаинтсрвлк"),
    "cp866": partial(_alphabet, "А-яЁё", "оеаинтсрвлк"),
    "cp1253": partial(_alphabet, "Ά-ώ", "αοιετσνηυρκςάέήίό", odd=_NOT_GREEK),
    "cp1255": partial(_alphabet, "א-ת", "יוהלארתבמשנ", odd=_NOT_HEBREW),
    "cp1256": partial(_alphabet, "ء-يپچژگک", "اليمونرتبةع"),
    "cp874": partial(_alphabet, "ก-๎", "านรอกเงมยลวดทสตะ่้ัิี"),
    "cp949": _korean,
    "cp932": partial(_ideographs, "shift_jis", 0x98, 0.995),
    "gb18030": partial(_ideographs, "gb2312", 0xD7, 0.96),
    "cp950": partial(_ideographs, "big5", 0xC6, 0.95),
}
