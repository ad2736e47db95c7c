"""Hash the library's source files, so that a sweep can check that its workers run the same code.

The package imports this module first, and so records the sources as they were at import time.
"""

import sys
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

_LIBRARY = Path(__file__).parent
_PARTS_NOT_USED_IN_RUNS = {
    "_book",
    "builder",
    "cli",
    "figures",
    "graph_files",
    "live",
    "notebook.py",
    "presentation",
    "solver",
}


def _hash_files_on_disk() -> str:
    """Hash the Python files that a run can use, whatever their line endings."""
    relative_paths = sorted(path.relative_to(_LIBRARY).parts for path in _LIBRARY.rglob("*.py"))
    digest = sha256()
    for parts in relative_paths:
        is_hidden = any(part.startswith(".") for part in parts)  # such as an editor's checkpoint
        if parts[0] not in _PARTS_NOT_USED_IN_RUNS and not is_hidden:
            digest.update(_LIBRARY.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


HASH_AT_IMPORT = _hash_files_on_disk()


def source_hash() -> str | None:
    """Return the hash of the sources, or None if they have changed since the import.

    After a change, this process may hold a mixture of old and new modules.
    """
    return HASH_AT_IMPORT if _hash_files_on_disk() == HASH_AT_IMPORT else None


@lru_cache(maxsize=1)
def _cached_source_hash(module_count: int) -> str | None:
    """Return `source_hash()`. The argument serves only as the key of the cache."""
    return source_hash()


def has_source_hash(expected: str) -> bool:
    """Whether this worker runs the sources that have the expected hash.

    A worker never reloads a module, so only a further import can bring in other code. The files are
    therefore read again only when the number of imported modules has changed.
    """
    return _cached_source_hash(len(sys.modules)) == expected
