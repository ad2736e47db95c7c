"""A progress bar for a tool that takes long, in a terminal or in Jupyter.

A thread of its own draws the bar, so that it appears on time even during one long step.
"""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event, Thread
from typing import Any, TypeVar

SECONDS_BEFORE = 2.0
_SECONDS_BETWEEN = 0.25
_FORMAT = "{desc} |{bar:20}|"
Item = TypeVar("Item")


class _CellOutput:
    """A file that shows its last line under a cell. Jupyter would keep a red box for stderr."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        content = {"text/plain": text.strip()} if text.strip() else {}
        if self._handle is None:
            self._handle = display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)


class _Bar:
    def __init__(self, title: str) -> None:
        self._title = title
        self._began = time.monotonic()
        self.count: tuple[int, int, str] | None = None  # so many, of so many, of what
        self.ended = Event()

    def show(self) -> None:
        if self.ended.wait(SECONDS_BEFORE):
            return
        from tqdm import tqdm

        file: Any = _CellOutput() if _is_in_jupyter() else sys.stderr
        with tqdm(desc=self._title, total=1, bar_format=_FORMAT, leave=False, file=file) as bar:
            while not self.ended.is_set():
                done, total, unit = self.count or (0, 1, "")
                clock = tqdm.format_interval(time.monotonic() - self._began)
                counts = f", {done:,} of {total:,} {unit}" if unit else ""
                bar.n = done / total
                bar.set_description_str(f"{self._title}: {clock}{counts}")
                self.ended.wait(_SECONDS_BETWEEN)


_CURRENT: ContextVar[_Bar | None] = ContextVar("bar", default=None)


def _is_in_jupyter() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel.")


def _is_watched() -> bool:
    return _is_in_jupyter() or getattr(sys.stderr, "isatty", bool)()


@contextmanager
def with_progress(title: str) -> Iterator[None]:
    """Decorates a tool. One that is called by another shares that one's bar."""
    if _CURRENT.get() is not None or not _is_watched():
        yield
        return
    bar = _Bar(title)
    thread = Thread(target=bar.show, daemon=True)
    thread.start()
    token = _CURRENT.set(bar)
    try:
        yield
    finally:
        _CURRENT.reset(token)
        bar.ended.set()
        thread.join()


def tracked(items: Iterable[Item], unit: str, total: int = 1) -> Iterable[Item]:
    """Count the items on the bar, unless an outer loop is counted. A list may grow meanwhile."""
    bar = _CURRENT.get()
    if bar is None or bar.count is not None:
        return items
    return _counted_off(bar, items, unit, total)


def _counted_off(bar: _Bar, items: Iterable[Item], unit: str, total: int) -> Iterator[Item]:
    is_sized = isinstance(items, Sized)
    bar.count = 0, total, ""
    try:
        for done, item in enumerate(items):
            bar.count = done, len(items) if is_sized else total, unit  # type: ignore[arg-type]
            yield item
    finally:
        bar.count = None
