"""Run the code of a live cell, and report everything that it shows."""

import ast
import io
import linecache
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from traceback import StackSummary, TracebackException
from types import ModuleType
from typing import Literal, NoReturn

from edo_lib.errors import INSTALL_INSTEAD

# The page shows a "picture" as an image, and an "installing" message as a link to the instructions.
Kind = Literal["text", "warning", "error", "picture", "installing"]
# It receives the kind of an output, its text, and for a picture the SVG code.
Send = Callable[[Kind, str, str], object]

# Without these limits, an endless loop that prints would freeze the page and its Stop button.
MAX_CHARACTERS = 50_000
MAX_PICTURES = 20
_MAX_FRAMES = 5
_MAX_ERROR_CHARACTERS = 5_000
_FILE_NAME = "<cell>"
_DISPLAY = "__display__"


class _Outputs:
    """Sends the outputs of one run to the page, until they exceed a limit."""

    def __init__(self, send: Send) -> None:
        self._send = send
        self._characters_left = MAX_CHARACTERS
        self._pictures_left = MAX_PICTURES
        self._is_full = False

    def write(self, kind: Kind, text: str) -> None:
        if self._is_full or not text:
            return
        self._send(kind, text[: self._characters_left], "")
        self._characters_left -= len(text)
        if self._characters_left < 0:
            self._close(f"{MAX_CHARACTERS:,} characters")

    def display(self, *values: object) -> None:
        """Show each value as a picture if it has one, and otherwise as text."""
        for value in values:
            if hasattr(type(value), "_repr_svg_"):
                self._draw(value)
            elif value is not None:
                self.write("text", f"{value!r}\n")

    def _draw(self, picture: object) -> None:
        if self._is_full:
            return
        if self._pictures_left == 0:
            self._close(f"{MAX_PICTURES} pictures")
            return
        self._pictures_left -= 1
        self._send("picture", repr(picture), str(picture._repr_svg_()))  # type: ignore[attr-defined]

    def warn(
        self, message: Warning | str, category: type[Warning], file: str, line: int, *_: object
    ) -> None:
        place = f" in line {line}" if file == _FILE_NAME else ""
        self.write("warning", f"{category.__name__}{place}: {message}\n")

    def _close(self, limit: str) -> None:
        self._is_full = True
        self._send("warning", f"A cell shows at most {limit}, so the rest is left out.\n", "")


class _Stream(io.TextIOBase):
    """A replacement for stdout or stderr."""

    def __init__(self, outputs: _Outputs, kind: Kind) -> None:
        self._outputs = outputs
        self._kind = kind

    def write(self, text: str) -> int:
        self._outputs.write(self._kind, text)
        return len(text)


def run_cell(source: str, send: Send) -> bool:
    """Run the code as a script of its own, and return whether it ended without an error.

    The value of every expression that stands alone at the top level is shown.
    """
    outputs = _Outputs(send)
    linecache.cache[_FILE_NAME] = len(source), None, source.splitlines(keepends=True), _FILE_NAME
    with (
        _new_main_module() as module,
        redirect_stdout(_Stream(outputs, "text")),
        redirect_stderr(_Stream(outputs, "warning")),
        warnings.catch_warnings(),
    ):
        warnings.showwarning = outputs.warn  # type: ignore[assignment]
        # Jupyter also provides `display`, which shows a picture from within a loop.
        vars(module).update({_DISPLAY: outputs.display, "display": outputs.display})
        vars(module)["input"] = _refuse_input
        try:
            exec(compile(_with_values_displayed(source), _FILE_NAME, "exec"), vars(module))
        except BaseException as error:
            if isinstance(error, SystemExit) and not error.code:
                return True
            _report(error, send)
            return False
    return True


def _refuse_input(prompt: object = "") -> NoReturn:
    raise EOFError("A cell cannot ask for input. Write the value into the code instead.")


@contextmanager
def _new_main_module() -> Iterator[ModuleType]:
    """Replace the module `__main__`, in which pickle and dataclasses look for a cell's names."""
    previous = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield sys.modules["__main__"]
    finally:
        sys.modules["__main__"] = previous


def _with_values_displayed(source: str) -> ast.Module:
    tree = ast.parse(source, _FILE_NAME)
    for statement in tree.body:
        if isinstance(statement, ast.Expr):
            statement.value = ast.Call(ast.Name(_DISPLAY, ast.Load()), [statement.value], [])
    return ast.fix_missing_locations(tree)


def _report(error: BaseException, send: Send) -> None:
    """Send a traceback that has only the innermost frames of the cell's own code."""
    traceback = TracebackException.from_exception(error)
    own_frames = [frame for frame in traceback.stack if frame.filename == _FILE_NAME]
    traceback.stack = StackSummary.from_list(own_frames[-_MAX_FRAMES:])
    text = "".join(traceback.format(chain=False))
    is_too_long = len(text) > _MAX_ERROR_CHARACTERS
    send("error", f"{text[:_MAX_ERROR_CHARACTERS]}…" if is_too_long else text, "")
    if isinstance(error, ModuleNotFoundError) or INSTALL_INSTEAD in text:
        send("installing", "", "")
