"""Refusing unfit parameters before any notebook begins its long work."""

from contextlib import redirect_stdout
from io import StringIO
from typing import Any

from edo_lib.builder.plan import Job
from edo_lib.builder.sources import code_cells, tags
from edo_lib.errors import InputError


def check_rules(job: Job) -> None:
    """Run the notebook's first cells here, up to the one tagged `rules`."""
    cells = [cell for cell in code_cells(job.notebook) if "injected-parameters" not in tags(cell)]
    last = max((n for n, cell in enumerate(cells) if "rules" in tags(cell)), default=-1)
    namespace: dict[str, Any] = {"__name__": "__main__", "In": []}
    try:
        with redirect_stdout(StringIO()):
            for cell in cells[: last + 1]:
                namespace["In"].append(cell.source)
                exec(cell.source, namespace)
                if "parameters" in tags(cell):
                    namespace |= job.values
    except InputError as error:
        raise InputError(f"{job.stem}: {error}") from None
    except Exception:
        # The kernel may understand the cell, as it does a magic, or else reports the fault in full.
        return
