"""Create the files that the live cells need in the site.

A page in a folder may load scripts but may not fetch files. So Python and its packages are packed
into two scripts, which `edo_lib/live/page/python.js` loads when a cell first runs.
"""

import gzip
import json
import os
import sys
from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile, ZipInfo

from edo_lib.builder.files import LIBRARY, digest, file_digests, files_under
from edo_lib.builder.live_packages import PAGE_SOURCES, FetchError, fetch_packages
from edo_lib.errors import BuildError

REQUIRE_VARIABLE = "EDO_REQUIRE_LIVE_CELLS"
_PARTS_NOT_IN_THE_PAGE = {"_book", "builder", "cli", "figures"}


def live_files(cache: Path) -> dict[str, bytes]:
    """Return the files by name. Those that come from packages are kept in the folder `cache`.

    If the packages cannot be fetched, print the cause and return no files, or raise BuildError if
    the environment variable `REQUIRE_VARIABLE` is set.
    """
    try:
        files = _cached_package_files(cache / "live-cells")
    except FetchError as error:
        if os.environ.get(REQUIRE_VARIABLE):
            raise BuildError(f"{REQUIRE_VARIABLE} is set, but {error}.") from None
        print(f"The listings cannot be run in the pages, because {error}.", file=sys.stderr)
        return {}
    library = {
        path.relative_to(LIBRARY.parent).as_posix(): path.read_bytes()
        for path in files_under(LIBRARY)
        if path.suffix == ".py" and path.relative_to(LIBRARY).parts[0] not in _PARTS_NOT_IN_THE_PAGE
    }
    files["library.js"] = _as_script({"library.zip": _zip(library)})
    files["live.css"] = (PAGE_SOURCES / "live.css").read_bytes()
    return files


def _cached_package_files(folder: Path) -> dict[str, bytes]:
    """Return `_package_files()`, from a stored archive if its sources and checksums still match."""
    builder = Path(__file__).parent
    scripts_and_pins = [path for path in PAGE_SOURCES.glob("*.*") if path.suffix != ".css"]
    sources = [*scripts_and_pins, builder / "live_files.py", builder / "live_packages.py"]
    stored = folder / f"{digest(file_digests(LIBRARY, sources))}.zip"
    with suppress(OSError, EOFError, BadZipFile), ZipFile(stored) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
    files = _package_files()
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.zip"):
        old.unlink(missing_ok=True)
    stored.write_bytes(_zip(files))
    return files


def _package_files() -> dict[str, bytes]:
    packages = fetch_packages()
    runtime = {**packages.pyodide, "packages.zip": _zip(packages.site_packages)}
    worker = (PAGE_SOURCES / "worker.js").read_text("utf-8")
    return {
        "cells.js": packages.bundle,
        "runtime.js": _as_script(runtime, worker=worker),
        "licences.txt": packages.licences,
    }


def _as_script(files: Mapping[str, bytes], **texts: str) -> bytes:
    """Return a script that hands over the `files`, in gzip and base64, together with the texts."""
    packed = {
        name: b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()
        for name, content in files.items()
    }
    event = f'new CustomEvent("edo-content", {json.dumps({"detail": {"files": packed, **texts}})})'
    return f"document.currentScript.dispatchEvent({event});\n".encode()


def _zip(files: Mapping[str, bytes]) -> bytes:
    """Return an uncompressed archive without dates. Compressing it as a whole saves more."""
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(ZipInfo(name), content)
    return buffer.getvalue()
