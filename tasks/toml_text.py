"""Parse TOML that was typed by hand, or pasted from a mail, a web page or a word processor."""

import re
import tomllib
import unicodedata
from contextlib import suppress
from typing import Any

DOUBLE_QUOTES = "\u201c\u201d\u201e\u201f\u2033\xab\xbb\uff02"
SINGLE_QUOTES = "\u2018\u2019\u201a\u201b\u2032\xb4\uff07"
DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
AFTER_A_STRING = r"(?=(?:[^\S\n]|\u200b)*+(?:[,\]}#=\uff0c\uff1d]|$))"  # so that an apostrophe ends none
TOKEN = re.compile(
    r'(?P<kept>"""(?s:\\.|[^\\])*?"{3,5}|'
    r"'''(?s:.)*?'{3,5}|"
    r'"(?:\\.|[^"\\\n])*+"(?!\w)|'
    r"'[^'\n]*+'(?!\w)|#.*)"
    rf'|["{DOUBLE_QUOTES}](?P<double>[^"\n]{{0,2000}}?)["{DOUBLE_QUOTES}]{AFTER_A_STRING}'
    rf"|['{SINGLE_QUOTES}](?P<single>[^'\n]{{0,2000}}?)['{SINGLE_QUOTES}]{AFTER_A_STRING}"
    r"|[^\0-\x7f]",
    re.MULTILINE,
)
CODE_FENCE = re.compile(r"(?m)^```\w*$")
LONGEST_LINE_SHOWN = 120


def parse_toml(text: str) -> dict[str, Any]:
    """Valid TOML is taken as it is. Raises ValueError with the line and how to mend it."""
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    lines = re.sub("\r\n?|[\x85\u2028\u2029]", "\n", text)
    plain = TOKEN.sub(_as_typed, CODE_FENCE.sub("", lines))
    try:
        return tomllib.loads(plain)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain(str(error), plain)) from None


def _as_typed(token: re.Match[str]) -> str:
    """Only the syntax changes: what stands between quotes is the user's."""
    if token.lastgroup:
        quote = {"kept": "", "double": '"', "single": "'"}[token.lastgroup]
        return f"{quote}{token[token.lastgroup]}{quote}"
    char = token[0]
    if char.isspace():
        return " "
    if "\uff01" <= char <= "\uff5e":  # the full-width signs of Chinese and Japanese keyboards
        return unicodedata.normalize("NFKC", char)
    return "-" if char in DASHES else "" if unicodedata.category(char) == "Cf" else char


def _explain(fault: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+), column (\d+)\)$", fault)
    line = lines[min(int(place[1]), len(lines)) - 1] if place else lines[-1]
    char = line[int(place[2]) - 1 :][:1] if place else ""
    if not place and "\n".join(lines[:-1]) and not _is_valid("\n".join(lines[:-1])):
        return f"{fault}; close the quote or bracket that is left open"
    return f"{fault[-300:]}, in {line.strip()[:LONGEST_LINE_SHOWN]!r}{_mend(line, char)}"


def _is_valid(text: str) -> bool:
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text) is not None
    return False


def _mend(line: str, char: str) -> str:
    if re.search(r'=\s*"[^"]*\\', line):
        return "; write a path with / or between single quotes"
    if re.search(r"=\s*-?\d+,\d+\s*(#|$)", line):
        return "; write a number with a decimal point, and without a mark for thousands"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return "; write true and false in small letters"
    if re.search(r"=\s*([^\W\d]|\d?\d:\d\d\s*(#|$))[^\"']*$", line):
        return "; put text and clock times between double quotes"
    if char and not (char.isascii() and char.isprintable()):
        return f"; replace the character U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
    return ""
