"""Turn text in any usual encoding into UTF-8."""

import codecs
import re

from tasks.ingest.formats.grid import Hints
from tasks.ingest.reading import Reading

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The code pages of Windows, and cities that name time zones where each is the default.
CODE_PAGES = {
    "cp1252": "Amsterdam Berlin Brussels Copenhagen Dublin Lisbon London Madrid Oslo Paris Rome Stockholm Vienna",
    "cp1250": "Warsaw Prague Bratislava Budapest Ljubljana Zagreb Sarajevo Belgrade Bucharest Tirane",
    "cp1251": "Moscow Kyiv Kiev Minsk Sofia Skopje Almaty Yekaterinburg Novosibirsk",
    "cp1253": "Athens Nicosia",
    "cp1254": "Istanbul Baku",
    "cp1255": "Jerusalem",
    "cp1256": "Cairo Riyadh Dubai Baghdad Amman Beirut Tehran Qatar Kuwait",
    "cp1257": "Tallinn Riga Vilnius",
    "cp874": "Bangkok",
    "gb18030": "Shanghai Urumqi Chongqing Singapore",
    "cp950": "Taipei Hong_Kong Macau",
    "cp932": "Tokyo",
    "cp949": "Seoul",
}
# A few place names are too little for statistics alone, so what is common counts for more.
WESTERN_WEIGHT, REGIONAL_WEIGHT = 2.5, 4.0
NOT_WESTERN = re.compile("[œ³¹¿¾ðþý]")  # what cp1252 makes of Polish and Turkish letters
SYMBOL_IN_WORD = re.compile(r"\w[»«№¶§¤¦©®±‡†‰]+\w")  # what a one-byte code page makes of Chinese
FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x80-\xff\x30-\x39\x40-\x7e]{0,200}")
SAMPLE_WORDS = 2000
STRAY_LETTERS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


def to_utf8(content: bytes, hints: Hints, reading: Reading) -> bytes:
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(content)
    content = content.removeprefix(codecs.BOM_UTF8)
    # Text in a code page is next to never valid UTF-8, so one `encoding` can serve a folder of old and new files.
    if encoding is None and _decodes(content, "utf-8"):
        reading.facts["encoding"] = "utf-8"
        return content
    encoding = encoding or hints.options.encoding
    if encoding is None and (mended := _mend_utf8(content, reading)):
        return mended
    reading.facts["encoding"] = encoding = encoding or _guess_code_page(content, hints, reading)
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise reading.error(f"this is not {encoding} text; {_mend(reading)}", row) from None


def _mend(reading: Reading) -> str:
    return reading.setting('encoding = "..."', "save the file as UTF-8")


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:400:2], content[1:400:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 3 > 4 * low.count(0):
            return name
    return None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        return content.isascii() or bool(content.decode(encoding))
    except UnicodeError:
        return False


def _mend_utf8(content: bytes, reading: Reading) -> bytes | None:
    """UTF-8 into which a Western Windows program has written a few letters."""
    text = content.decode(errors="surrogateescape")
    strays = len(content) - len(text.encode(errors="ignore"))
    sound = len(text) - len(text.encode("ascii", "ignore")) - strays
    # In Chinese code pages, some pairs of bytes are valid UTF-8 by chance; their strays come in runs.
    if sound < strays or re.search("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]", text):
        return None
    row = re.split("[\udc80-\udcff]", text, maxsplit=1)[0].count("\n") + 1
    reading.facts["encoding"] = "utf-8, with letters in cp1252"
    reading.warn(f"some letters are not UTF-8, the first in row {row}, and are read as cp1252; save it as UTF-8")
    return text.translate(STRAY_LETTERS).encode()


def _guess_code_page(content: bytes, hints: Hints, reading: Reading) -> str:
    import chardet  # slow to import, and most files are UTF-8

    words = dict.fromkeys(match[0] for match, _ in zip(FOREIGN_WORD.finditer(content), range(100_000), strict=False))
    sample = b" ".join(list(words)[:SAMPLE_WORDS])
    texts = {name: sample.decode(name) for name in CODE_PAGES if _decodes(sample, name)}
    if not texts:
        raise reading.error(f"its encoding is none of the usual ones; {_mend(reading)}")
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=list(texts), prefer_superset=True)
    confidence = {_code_page(guess["encoding"]): guess["confidence"] for guess in reversed(guesses)}

    def likelihood(name: str) -> tuple[int, float]:
        text = texts[name].casefold()
        regional = hints.timezone.rpartition("/")[2] in CODE_PAGES[name].split()
        weight = REGIONAL_WEIGHT if regional else WESTERN_WEIGHT if name == "cp1252" else 1
        if name == "cp1252" and NOT_WESTERN.search(text):
            weight = 1
        if SYMBOL_IN_WORD.search(text):
            weight /= REGIONAL_WEIGHT
        return sum(len(word) for word in hints.words if word in text), weight * (confidence.get(name, 0) + 0.005)

    best = max(texts, key=likelihood)
    example = max(texts[best].split(" ")[:5], key=len)[:30]
    reading.warn(f"not UTF-8, so read as {best}, which gives {example!r}; to confirm or correct that, {_mend(reading)}")
    return best


def _code_page(name: str | None) -> str:
    name = codecs.lookup(name or "ascii").name
    return "cp950" if name.startswith("big5") else name
