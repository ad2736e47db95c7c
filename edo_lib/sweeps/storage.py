"""A sweep's file on disk: one writer at a time, and valid whenever the process dies."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from edo_lib.errors import InputError
from edo_lib.sweeps.csv_format import HEADER, NEW_FILE, encode, require_sweep, restore
from edo_lib.sweeps.table import Row, RunTable

Save = Callable[[Iterable[Row]], None]


def _write(path: Path, mode: str, content: bytes) -> None:
    with path.open(mode) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


class SweepFile:
    """Rows are appended as runs end. Any other change replaces the file in one step."""

    def __init__(self, out: str | os.PathLike[str], table: RunTable) -> None:
        self._name, self._table = repr(os.fspath(out)), table
        self._path = Path(os.path.realpath(os.path.expanduser(out)))
        self._has_settings = False

    def _beside(self, suffix: str) -> Path:
        return self._path.with_name(f".{self._path.name}.{suffix}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Timeout:
            raise InputError(
                f"Another sweep is writing {self._name}. Wait for it, or choose another file."
            ) from None
        except OSError as error:
            raise InputError(
                f"Cannot use {self._name}: {error.strerror}. Its finished runs, if any, are kept."
            ) from None
        except InputError as error:
            raise InputError(f"{self._name} {error}") from None

    def _read(self) -> bytes:
        if not self._path.exists():
            return b""
        if not self._path.is_file():
            raise InputError(f"is not a regular file. {NEW_FILE}")
        with self._path.open("rb") as file:
            beginning = file.read(4096)
            require_sweep(beginning)
            return beginning + file.read()

    def _tidy(self) -> None:
        """Put the rows in order, unless they are so already."""
        content = HEADER + encode(self._table.rows(), self._table.settings)
        self._has_settings = len(self._table) > 0
        if content != self._read():
            draft = self._beside("edo-draft")
            _write(draft, "wb", content)
            if self._path.exists():
                shutil.copymode(self._path, draft)
            draft.replace(self._path)

    def _append(self, rows: Iterable[Row]) -> None:
        content = encode(rows, None if self._has_settings else self._table.settings)
        with self._explained():
            _write(self._path, "ab", content)
        self._has_settings = True

    @contextmanager
    def resumed(self) -> Iterator[Save]:
        """Fill the table from the file, and give a function that saves further rows."""
        with self._explained():
            self._read()  # so that a refused file gets no lock beside it
            lock = FileLock(self._beside("edo-lock"), timeout=0)
            lock.acquire()
        try:
            with self._explained():
                restore(self._read(), self._table)
                self._tidy()
            stored = len(self._table)
            yield self._append
            if len(self._table) > stored:
                with self._explained():
                    self._tidy()
        finally:
            lock.release()
