"""Digests of the things on which a notebook's result depends."""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

from edo_lib.builder.files import LIBRARY, files_under


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_digests(root: Path, paths: Iterable[Path]) -> dict[str, str]:
    return {path.relative_to(root).as_posix(): file_digest(path) for path in paths}


def environment_digest(library: Path = LIBRARY) -> str:
    """Python, every installed package, and the library's files that notebooks use."""
    paths = [
        path
        for path in files_under(library)
        if path.relative_to(library).parts[0] not in ("_book", "builder", "cli")
        or path.name in ("kernel.py", "inputs.py")
    ]
    packages = sorted({f"{package.name} {package.version}" for package in distributions()})
    return digest([sys.version, packages, file_digests(library, paths)])
