"""Executing one notebook with papermill, in a kernel of its own."""

import logging
import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from edo_lib.builder.cache import Run
from edo_lib.builder.plan import Job
from edo_lib.builder.scratch import scratch_folder, suits_sockets
from edo_lib.builder.sources import code_cells, tags
from edo_lib.errors import BuildError, InputError

# Sums repeat to the last bit only if BLAS always splits them in the same way.
THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")

# Every failure is reported once, by an exception.
logging.getLogger("papermill").setLevel(logging.CRITICAL)


def cell_name(job: Job, code_index: int) -> str:
    """How a message names a notebook's nth code cell."""
    cells = [(n, c) for n, c in enumerate(job.notebook.cells, 1) if c.cell_type == "code"]
    number, cell = cells[code_index]
    first_line = cell.source.strip().partition("\n")[0]
    return f"{job.stem}, cell {number} (`{first_line[:60]}`)"


class Execution:
    """One run of a job. Another thread may stop it."""

    def __init__(self, job: Job, on_cell_done: Callable[[], object]) -> None:
        self._job, self._on_cell_done = job, on_cell_done
        self._code_index = -1
        self._failure: dict[str, Any] | None = None
        self._kernel: psutil.Process | None = None
        self._stopped = False

    def run(self) -> Run:
        started = time.perf_counter()
        with scratch_folder() as scratch:
            try:
                executed = self._papermill(Path(scratch))
            except papermill.PapermillExecutionError:
                raise self._cell_error() from None
            except RuntimeError as error:
                where = cell_name(self._job, max(self._code_index, 0))
                log = Path(scratch, "log").read_text("utf-8", errors="replace")
                raise BuildError(f"{where} failed: {error}.\n{log[-2000:]}".strip()) from None
        # papermill takes sys.exit(0) for success, and skips the other cells.
        if self._failure:
            raise self._cell_error()
        outputs = [c.outputs for c in code_cells(executed) if "injected-parameters" not in tags(c)]
        return Run(outputs, time.perf_counter() - started)

    def stop(self) -> None:
        """End the kernel and the processes that it started."""
        self._stopped = True
        if self._kernel is None:
            return
        with suppress(psutil.NoSuchProcess):
            for process in [self._kernel, *self._kernel.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    def _papermill(self, scratch: Path) -> NotebookNode:
        notebook = deepcopy(self._job.notebook)
        notebook.cells = [c for c in notebook.cells if "injected-parameters" not in tags(c)]
        executed: NotebookNode = papermill.execute_notebook(
            notebook,
            None,
            parameters=self._job.values,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            start_timeout=300,
            kernel_manager_class=self._manager_class(scratch),
            on_cell_start=self._cell_started,
            on_cell_error=self._cell_failed,
        )
        return executed

    def _manager_class(self, scratch: Path) -> type[AsyncKernelManager]:
        execution = self

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no kernel folders, "python3" is this interpreter whatever else is installed.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self._kernel_spec = None
                self.connection_file = str(scratch / "kernel.json")
                if suits_sockets(scratch):
                    self.transport, self.ip = "ipc", str(scratch / "ipc")
                with (scratch / "log").open("wb") as log:
                    options |= {"cwd": scratch, "env": _environment(scratch)}
                    await super().start_kernel(stdout=log, stderr=log, **options)
                execution._kernel = psutil.Process(getattr(self.provisioner, "pid", -1))
                if execution._stopped:
                    execution.stop()

        return Manager

    def _cell_started(self, cell: NotebookNode, cell_index: int) -> None:
        if cell.cell_type == "code" and "injected-parameters" not in tags(cell):
            self._code_index += 1
            if self._code_index:
                self._on_cell_done()

    def _cell_failed(
        self, cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]
    ) -> None:
        self._failure = execute_reply["content"]

    def _cell_error(self) -> Exception:
        failure = self._failure or {}
        where = cell_name(self._job, self._code_index)
        # The kernel names only the error's own class, so a subclass is known by how it shows.
        if failure.get("traceback") == InputError(failure.get("evalue"))._render_traceback_():
            return InputError(f"{where}: {failure['evalue']}")
        traceback = COLOUR_CODE.sub("", "\n".join(failure.get("traceback", [])))
        summary = f"{where} failed with {failure.get('ename')}: {failure.get('evalue')}"
        return BuildError(f"{summary}\n\n{traceback}".strip())


def _environment(scratch: Path) -> dict[str, str]:
    """The user's environment, less the settings that would change a figure."""
    return {
        **os.environ,
        **dict.fromkeys(THREAD_SETTINGS, "1"),
        "IPYTHONDIR": str(scratch),
        "MATPLOTLIBRC": os.devnull,
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
