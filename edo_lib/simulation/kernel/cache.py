"""Compiling the kernel once, and keeping the result between processes."""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit, typeof

from edo_lib.simulation.kernel.evolution import advance
from edo_lib.simulation.kernel.words import OPTIONS


def _digest_of_sources() -> str:
    kernel = Path(__file__).parent
    paths = [kernel.parent / "layout.py", *sorted(kernel.glob("*.py"))]
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


@cache
def _compile(signature: Any) -> Any:
    # numba notices edits only to the function's own file, but it names the cache after this.
    advance.__qualname__ = f"advance_{_digest_of_sources()}"
    try:
        return njit(signature, cache=True, nogil=True, **OPTIONS)(advance)
    except Exception:  # no writable folder, a full disk or a damaged cache
        return njit(signature, nogil=True, **OPTIONS)(advance)


def compiled_advance(example: tuple[object, ...]) -> Callable[..., int]:
    """`advance` in machine code, for arguments of the same types as `example`."""
    kernel: Callable[..., int] = _compile(tuple(map(typeof, example)))
    return kernel
