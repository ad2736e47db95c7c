"""From a path to text: unpack, decode, and refuse what is too large or is no text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import fault, quote
from edo_lib.graph_files.options import is_encoding, option

MAX_BYTES = 200_000_000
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
_SPREADSHEET = "It is a spreadsheet or another office document. Save the sheet as CSV."
_DAMAGED = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)


def read_text(path: Path, encoding: str | None) -> tuple[str, str | None]:
    """The file's text, with newlines for line ends, and its code page if that is a guess."""
    try:
        if path.is_dir():
            raise InputError("It is a folder. Name a graph file inside it.")
        _require_size(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}. Check the path.") from None
    _require_size(len(data))
    data = _unpack(data)
    _require_size(len(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(_SPREADSHEET)
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise InputError("It is a tar archive. Unpack it and name the graph file inside.")
    text, guess = _decode(data, encoding)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise fault(
            text.count("\n", 0, text.index("\0")) + 1,
            "this is binary data, not text. Export the graph as an edge list or as GraphML.",
        )
    if not text or text.isspace():
        raise InputError("It is empty.")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"It is longer than the limit of {MAX_LINES:,} lines.")
    return text, guess


def check_guess(guess: str, labels: Iterable[object]) -> list[str]:
    """Refuse labels that a guessed code page has garbled; show one that it may have."""
    accented = [label for label in map(str, labels) if not label.isascii()]
    remedy = f"name the encoding, as in {option('encoding', 'cp1251')}."
    if garbled := next(filter(_GARBLED.search, accented), None):
        raise InputError(f"It is not UTF-8, and {guess} gives {quote(garbled)}: {remedy}")
    return [
        f"Not UTF-8, so read as {guess}. If {quote(label)} looks wrong, {remedy}"
        for label in accented[:1]
    ]


def _require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"It is larger than the limit of {MAX_BYTES // 10**6} MB, once unpacked.")


def _unpack(data: bytes) -> bytes:
    """Unpack by the first bytes, whatever the name, and stop just past the limit."""
    packed = io.BytesIO(data)
    try:
        if data.startswith(b"\x1f\x8b"):
            return gzip.GzipFile(fileobj=packed).read(MAX_BYTES + 1)
        if re.match(rb"BZh[1-9](1AY|\x17rE)", data):
            return bz2.BZ2File(packed).read(MAX_BYTES + 1)
        if data.startswith(b"\xfd7zXZ"):
            return lzma.LZMAFile(packed).read(MAX_BYTES + 1)
        if data.startswith(b"PK\x03\x04"):
            return _only_member(zipfile.ZipFile(packed))
    except InputError:
        raise
    except (*_DAMAGED, zipfile.BadZipFile) as error:
        raise InputError(
            f"It cannot be unpacked ({error}). It may be cut short: fetch or save it again."
        ) from None
    return data


def _only_member(archive: zipfile.ZipFile) -> bytes:
    names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
    if {"[Content_Types].xml", "mimetype"} & set(names):
        raise InputError(_SPREADSHEET)
    if len(names) != 1:
        raise InputError(
            f"It is a zip archive of {len(names):,} files. Unpack it and name the graph file."
        )
    _require_size(archive.getinfo(names[0]).file_size)
    return archive.open(names[0]).read(MAX_BYTES + 1)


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
            f"this is not {stated or 'utf-8'} text. Unless the file is damaged, "
            f"name its encoding, as in {option('encoding', 'cp1252')}.",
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
