"""Digests of the things on which a notebook's result depends."""

import hashlib
import json
import re
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

from edo_lib.builder.sources import LIBRARY, files_under

IMPORT = re.compile(r"^[ \t]*(?:from|import) (?:\([^)]*\)|\\\n|.)*", re.MULTILINE)


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_digests(root: Path, paths: Iterable[Path]) -> dict[str, str]:
    return {path.relative_to(root).as_posix(): file_digest(path) for path in paths}


def environment_digest(library: Path = LIBRARY) -> str:
    """Python, every installed package, and the library's files that all notebooks share."""
    paths = [
        path
        for path in files_under(library)
        if path.relative_to(library).parts[0] not in ("_book", "builder", "chapters", "cli")
        or path.name == "kernel.py"
    ]
    packages = sorted({f"{package.name} {package.version}" for package in distributions()})
    return digest([sys.version, packages, file_digests(library, paths)])


def chapter_digests(code: str, library: Path = LIBRARY) -> dict[str, str]:
    """The files of each part of `chapters/` that the code imports, directly or through another.

    A part counts if any import mentions its name, which errs on the side of executing again.
    """
    chapters = library / "chapters"
    unused = list(files_under(chapters))
    used: list[Path] = []
    texts = [code]
    while texts:
        names = {"__init__", *re.findall(r"\w+", " ".join(IMPORT.findall(texts.pop())))}
        found = [p for p in unused if p.relative_to(chapters).parts[0].removesuffix(".py") in names]
        unused = [path for path in unused if path not in found]
        used += found
        texts += [path.read_text("utf-8") for path in found if path.suffix == ".py"]
    # A data file at the top is named by no import, so it counts for every notebook.
    used += [path for path in unused if path.parent == chapters and path.suffix != ".py"]
    return file_digests(chapters, used)
