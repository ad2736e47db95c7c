"""The published graph files. The project lists them, and EDO_GRAPHS says where copies are."""

import csv
import os
from hashlib import sha256
from pathlib import Path

from edo_lib import InputError

SETTING = "EDO_GRAPHS"
LIST = "book/benchmarks/graphs.tsv"
Row = dict[str, str]


def listed() -> list[Row]:
    with (Path(__file__).parents[1] / LIST).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def gathered(folder: str | None = None) -> dict[str, Path]:
    """The listed files that are in the folder or one level below it, by name."""
    folder = folder or os.environ.get(SETTING)
    if not folder:
        return {}
    root = Path(folder).expanduser()
    found = {}
    for row in listed():
        copies = [*root.glob(row["file"]), *root.glob(f"*/{row['file']}")]
        right = [path for path in copies if sha256(path.read_bytes()).hexdigest() == row["sha256"]]
        if right:
            found[row["file"]] = right[0]
        elif copies:
            raise InputError(
                f"{copies[0]} does not have the checksum in {LIST}. Fetch it again, unchanged."
            )
    if not found:
        raise InputError(f"{SETTING} names {folder!r}, which holds none of the files in {LIST}.")
    return found
