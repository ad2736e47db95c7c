"""Temporary folders in which a kernel or a browser can make a socket."""

import os
from contextlib import suppress
from tempfile import TemporaryDirectory, gettempdir

# A socket's path has at most 103 bytes on macOS, and Chromium adds about 45 to its folder's.
_LONGEST_PATH = 55
_SHORT_PLACES = ("/tmp", "/var/tmp", "/dev/shm")


def suits_sockets(folder: str | os.PathLike[str]) -> bool:
    return os.name == "posix" and len(os.fsencode(folder)) <= _LONGEST_PATH


def scratch_folder() -> TemporaryDirectory[str]:
    """A private folder in TMPDIR, unless a shorter place has to stand in for that."""
    for place in gettempdir(), *_SHORT_PLACES:
        if suits_sockets(os.path.join(place, "edo-12345678")):
            with suppress(OSError):
                return TemporaryDirectory(prefix="edo-", dir=place, ignore_cleanup_errors=True)
    return TemporaryDirectory(prefix="edo-", ignore_cleanup_errors=True)
