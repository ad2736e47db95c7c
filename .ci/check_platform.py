"""Stop before installing where a pinned package has no wheel. This runs on Python 3.6 and later."""

import platform
import re
import sys
import sysconfig

# The oldest system, and the last Python, for which every pinned package has a wheel.
SUPPORTED = {
    ("glibc", "x86_64"): ((2, 28), (3, 14)),
    ("glibc", "aarch64"): ((2, 28), (3, 14)),
    ("macOS", "arm64"): ((12,), (3, 14)),
    ("macOS", "x86_64"): ((12,), (3, 13)),
    ("Windows", "AMD64"): ((10,), (3, 14)),
}
FIRST_PYTHON = (3, 11)


def numbers(version: str) -> "tuple[int, ...]":
    return tuple(int(part) for part in re.findall(r"\d+", version)[:2])


def dotted(version: "tuple[int, ...]") -> str:
    return ".".join(map(str, version))


def objection(system: str, release: str, processor: str, python: str) -> str:
    """Why the book cannot be installed, or nothing. `python` is such as "CPython 3.12"."""
    if (system, processor) not in SUPPORTED:
        return (
            f"numba or OR-Tools is not built for {system} on {processor}: the book needs "
            "Linux with glibc or macOS, on x86-64 or ARM64, or Windows on x86-64."
        )
    oldest, last = SUPPORTED[system, processor]
    if numbers(release) < oldest:
        return f"The book needs {system} {dotted(oldest)} or later, and this machine has {release}."
    if not (python.startswith("CPython ") and FIRST_PYTHON <= numbers(python) <= last):
        return (
            f"On this machine the book needs CPython {dotted(FIRST_PYTHON)} to {dotted(last)}, not "
            f"{python}. Remove .venv if there is one, and name another: make PYTHON=python3.13"
        )
    return ""


def this_system() -> "tuple[str, str]":
    if sys.platform == "darwin":
        # A Python that was built for macOS 10 is told that every later one is 10.16.
        return "macOS", platform.mac_ver()[0].replace("10.16", "12")
    if sys.platform == "linux":
        library, release = platform.libc_ver()
        return (library, release) if library == "glibc" else ("Linux without glibc", "")
    return platform.system(), platform.version()


def this_python() -> str:
    kind = "free-threaded " if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
    return f"{kind}{platform.python_implementation()} {platform.python_version()}"


if __name__ == "__main__":
    system, release = this_system()
    sys.exit(objection(system, release, platform.machine(), this_python()) or None)
