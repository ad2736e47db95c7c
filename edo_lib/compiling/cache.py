"""A cache for numba's machine code that notices damaged files and edits to any listed source."""

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_CHECKSUM_BYTES = sha256().digest_size


class _ChecksummedFiles:
    """A replacement for numba's cache files, whose machine code numba would run even if damaged.

    Each file begins with a checksum of its content, the source files and numba's version. If the
    checksum does not match, the file counts as missing and is written again. It is therefore also
    safe to interrupt a process while it writes a file.
    """

    def __init__(self, path_prefix: Path, sources: Sequence[Path]) -> None:
        self._path_prefix = path_prefix
        source_text = b"".join(source.read_bytes() for source in sources)
        self._version_and_sources = numba.__version__.encode() + source_text

    def _path(self, key: object) -> Path:
        key_hash = sha256(repr(key).encode()).hexdigest()[:16]
        return Path(f"{self._path_prefix}.{key_hash}.compiled")

    def _checksum(self, content: bytes) -> bytes:
        return sha256(self._version_and_sources + content).digest()

    def load(self, key: object) -> object:
        """Return the compiled code for this key, or None if there is no valid file."""
        with suppress(Exception):  # Unpickling may raise anything, as when a class has moved.
            stored = self._path(key).read_bytes()
            content = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == self._checksum(content):
                return pickle.loads(content)
        return None

    def save(self, key: object, compiled: object) -> None:
        content = dumps(compiled)
        self._path(key).write_bytes(self._checksum(content) + content)


class ChecksummedCache(FunctionCache):
    """numba's cache for one function, which uses `_ChecksummedFiles` and ignores failed writes."""

    def __init__(self, function: Callable[..., Any], sources: Sequence[Path]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        path_prefix = Path(self.cache_path, self._impl.filename_base)
        self._cache_file = cast(Any, _ChecksummedFiles(path_prefix, sources))

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # The disk may be full, for example.
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
