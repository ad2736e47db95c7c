"""Keeping the user's settings from breaking a command."""

import codecs
import os
import sys
from io import TextIOWrapper

_SPELLINGS = {"μ": "mu", "λ": "lambda", "β": "beta", "…": "...", "≤": "<=", "≥": ">=", "−": "-"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(c) or ascii(c)[1:-1] for c in lacking), error.end


def spell_out_what_the_terminal_lacks() -> None:
    codecs.register_error("edo-spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="edo-spell")


def as_the_terminal_can(text: str) -> str:
    """A user's own text, in which a missing μ is escaped: "mu" could be another label."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def drop_unwanted_settings() -> None:
    """No command opens a window, and the processes that one starts report to it in UTF-8."""
    for name in "MPLBACKEND", "PYTHONIOENCODING":
        os.environ.pop(name, None)
