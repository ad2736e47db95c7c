"""Listing and writing the files of a folder."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import edo_lib

LIBRARY = Path(edo_lib.__file__).parent


def is_hidden(name: str) -> bool:
    """Whether a file or folder is of the kind that editors and Python leave behind."""
    return name.startswith(".") or name == "__pycache__"


def files_under(folder: Path) -> Iterator[Path]:
    """The files in a folder at any depth, sorted, without the hidden ones."""
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not any(map(is_hidden, path.relative_to(folder).parts)):
            yield path


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
