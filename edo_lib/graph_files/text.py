"""From bytes to text."""

import codecs
import re
from collections.abc import Iterable

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import fault, option_name, quote
from edo_lib.graph_files.options import is_encoding

MAX_LINES = 10_000_000

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
# No Western name has a control character, or four accented letters in a row.
_GARBLED = re.compile(r"[\x80-\x9f]|[^\0-\x7f]{4}")
_NAME_IT = f"name its encoding, such as cp1251, with {option_name('encoding')}."


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, with newlines for line ends, and its code page if that is a guess."""
    text, guess = _decode(data, encoding)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise fault(
            text.count("\n", 0, text.index("\0")) + 1,
            "this is binary data, not text.",
            "Export the graph as an edge list or as GraphML.",
        )
    if not text or text.isspace():
        raise InputError("It is empty. Fetch or save it again.")
    if text.count("\n") > MAX_LINES:
        raise InputError(
            f"It is longer than the limit of {MAX_LINES:,} lines. Use a smaller graph."
        )
    return text, guess


def check_guess(guess: str, labels: Iterable[object]) -> list[str]:
    """Refuse labels that a guessed code page has garbled; show one that it may have."""
    accented = [label for label in map(str, labels) if not label.isascii()]
    if garbled := next(filter(_GARBLED.search, accented), None):
        raise InputError(f"It is not UTF-8, and {guess} gives {quote(garbled)}: {_NAME_IT}")
    return [
        f"Not UTF-8, so read as {guess}. If {quote(label)} looks wrong, {_NAME_IT}"
        for label in accented[:1]
    ]


def _decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(stated or "utf-8"), None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(stated or "utf-8", "replace").count("\n") + 1
    if not stated and (declared := _XML_ENCODING.match(data)):
        name = declared[1].decode()
        if is_encoding(name) and not name.lower().startswith("utf"):
            return _decode(data, name)
    if stated or (b"\0" not in data and _is_mostly_utf8(data)):
        raise fault(
            line,
            f"this is not {stated or 'utf-8'} text.",
            f"Unless the file is damaged, {_NAME_IT}",
        )
    try:
        return data.decode("cp1252"), "cp1252"
    except UnicodeDecodeError:
        return data.decode("latin-1"), "latin-1"


def _is_mostly_utf8(data: bytes) -> bool:
    """Good UTF-8 beside the bad bytes means damage or a mixture, not a code page."""
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd")


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, digits, separators and line ends all have their zero byte on the same side."""
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 8 * min(even, odd) + min(len(data), 4000) // 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
