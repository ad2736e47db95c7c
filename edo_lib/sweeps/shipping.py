"""Sending an engine to a worker, and testing there that it behaves as in the calling process."""

import io
import os
import pickle
import threading
import time
from contextvars import ContextVar
from functools import cache, lru_cache
from importlib import import_module
from typing import Any
from uuid import uuid4

import cloudpickle

from edo_lib.simulation.engines import Engine
from edo_lib.simulation.repeating import RepeatTest, probe
from edo_lib.sweeps.batches import Batch, Result, work
from edo_lib.sweeps.snapshot import Snapshot

IS_ON_WORKER = ContextVar("is_on_worker", default=False)
_RUNNING_PER_COMPARING = 10  # a ratio of times
_SESSION = uuid4()
_ONE_THREAD = threading.Lock()  # the threads of a Dask worker share the user's modules


class MismatchError(Exception):
    """A worker might not give the calling process's results. The message says why."""


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        """A cached function would be pickled by name, but a worker cannot import a notebook."""
        if type(thing) is type(cache(len)) and thing.__module__ == "__main__":
            return _cached_again, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached_again(function: Any, options: dict[str, Any]) -> object:
    return lru_cache(**options)(function)


class PickledEngine:
    """An engine with its hashes. All cells share one copy of each array through `arrays`."""

    def __init__(self, engine: Engine, skipped: set[str], arrays: dict[bytes, bytes]) -> None:
        self._identity = uuid4()
        self._caller = _SESSION, os.getpid()
        self._skipped = skipped
        snapshot = Snapshot(engine, skipped)
        self._modules, self._hashes = snapshot.modules, snapshot.hashes
        file, buffers = io.BytesIO(), list[pickle.PickleBuffer]()
        _Pickler(file, protocol=5, buffer_callback=buffers.append).dump(engine)
        self._content = file.getvalue()
        self._buffers = [arrays.setdefault(raw, raw) for raw in (bytes(b.raw()) for b in buffers)]

    def work(self, batch: Batch) -> Result | str:
        """On a worker: make the batch's runs, or give the reason for leaving them to the caller."""
        if self._caller == (_SESSION, os.getpid()):
            return ""  # a thread of the calling process would be no faster, so nothing is lost
        with _ONE_THREAD:
            token = IS_ON_WORKER.set(True)
            try:
                if self._identity not in _latest:
                    _latest.clear()
                    _latest[self._identity] = self._loaded()
                return _latest[self._identity]._work(batch)
            except (Exception, SystemExit) as error:  # the caller meets it too, if it is real
                _latest.clear()
                return str(error) if type(error) is MismatchError else f"a worker met {error!r}"
            finally:
                IS_ON_WORKER.reset(token)

    def _loaded(self) -> "PickledEngine":
        for name in self._modules:
            import_module(name)
        self._engine = pickle.loads(self._content, buffers=map(bytearray, self._buffers))
        self._compare("{} differs on a worker, as it does after a change at run time")
        self._probe = probe(self._engine)
        self._compare("the runs change {}")
        if probe(self._engine) != self._probe:
            raise MismatchError("a run does not repeat from its seed")
        self._next_comparison = 0.0
        return self

    def _work(self, batch: Batch) -> Result:
        test = RepeatTest(self._engine)
        result = work(test if batch.runs[0] == 0 else self._engine, batch)
        if time.monotonic() >= self._next_comparison:
            self._compare("the runs change {}")
        if not test.runs_repeat():
            raise MismatchError("a run does not repeat from its seed")
        return result._replace(probe=self._probe)

    def _compare(self, reason: str) -> None:
        began = time.monotonic()
        hashes = Snapshot(self._engine, self._skipped).hashes
        for name in [*self._hashes, *hashes]:
            if hashes.get(name) != self._hashes.get(name):
                raise MismatchError(reason.format(name))
        self._next_comparison = began + _RUNNING_PER_COMPARING * (time.monotonic() - began)


# A worker keeps its latest engine, with whatever that engine's functions have cached.
_latest: dict[object, PickledEngine] = {}
