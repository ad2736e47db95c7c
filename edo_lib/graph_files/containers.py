"""From a path to bytes: unpack, and refuse what is too large or in a format that is not read."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import not_read, quote

MAX_BYTES = 200_000_000

_STREAMS = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9](1AY|\x17rE)": bz2.open, rb"\xfd7zXZ": lzma.open}
_DAMAGED = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
_PAPERS = re.compile(
    r"(^|/)(\.|__MACOSX/|(read.?me|licen[cs]e|copying|citation)(?![a-z])[^/]*$|thumbs\.db$)"
    r"|(/|\.(html?|md|pdf|bib|png|jpe?g))$",
    re.IGNORECASE,
)
_NOT_READ = {
    "an old Office document (.xls), or one with a password": rb"\xd0\xcf\x11\xe0",
    "a tar archive": rb"(?=.{0,256}\0).{257}ustar",
    "a 7z, RAR or Zstandard archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    "a NumPy array": rb"\x93NUMPY",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an HDF5 file": rb"\x89HDF",
    "a Parquet or Arrow file": rb"PAR1\x15|ARROW1\0",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "an R data file": rb"RD[XA]\d\n|X\n\0\0\0",
    "an SQLite database": rb"SQLite format 3\0",
    "a graph-tool file": rb"\xe2\x9b\xbe gt",
    "a PDF": rb"%PDF-\d",
}
_NOT_READ_MEMBERS = {
    "an OpenDocument file": r"mimetype",
    "an Office document other than .xlsx": r"\[Content_Types\]\.xml",
    "a NumPy archive": r".*\.npy",
    "a Cytoscape session": r"CytoscapeSession.*",
    "a Gephi project": r"Project_xml",
}


def read_bytes(path: Path) -> tuple[bytes, str]:
    """The unpacked content and the name that goes with it. A workbook stays packed."""
    try:
        if path.is_dir():
            raise InputError("It is a folder. Name a graph file inside it.")
        require_bytes(path.stat().st_size)
        with path.open("rb") as file:
            data, name = file.read(MAX_BYTES + 1), path.name
    except OSError as error:
        raise InputError(f"{error.strerror}. Check the path.") from None
    for _ in range(2):  # an archive may hold a compressed file
        require_bytes(len(data))
        try:
            data, name = _unpack(data, name)
        except InputError:
            raise
        except _DAMAGED as error:
            raise InputError(
                f"It cannot be unpacked ({error}). It may be cut short: fetch or save it again."
            ) from None
    require_bytes(len(data))
    for format, signature in _NOT_READ.items():
        if re.match(signature, data, re.DOTALL):
            raise not_read(format)
    return data, name


def require_bytes(size: int) -> None:
    if size > MAX_BYTES:
        limit = f"the limit of {MAX_BYTES // 10**6} MB"
        raise InputError(f"It is larger than {limit}, once unpacked. Use a smaller graph.")


def _unpack(data: bytes, name: str) -> tuple[bytes, str]:
    """Unpack by the first bytes, whatever the name, and stop just past the limit."""
    for signature, unpacked in _STREAMS.items():
        if re.match(signature, data):
            return unpacked(io.BytesIO(data)).read(MAX_BYTES + 1), name  # type: ignore[operator]
    if not data.startswith(b"PK\x03\x04"):
        return data, name
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return data, name
    for format, member in _NOT_READ_MEMBERS.items():
        if any(map(re.compile(member).fullmatch, members)):
            raise not_read(format)
    if len(members) > 1:
        members = [member for member in members if not _PAPERS.search(member)] or members
    if len(members) != 1:
        raise InputError(
            f"It is a zip archive of {len(members):,} files ({', '.join(map(quote, members[:5]))})."
            " Unpack it and name the graph file."
        )
    require_bytes(archive.getinfo(members[0]).file_size)
    return archive.open(members[0]).read(MAX_BYTES + 1), f"{name}/{members[0]}"
