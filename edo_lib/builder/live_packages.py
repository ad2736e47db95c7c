"""Fetch the pinned packages that the live cells need, with npm and pip.

npm checks the digests in `package-lock.json`, and pip checks those in `wheels.txt`.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

from edo_lib.builder.files import LIBRARY, temporary_folder

PAGE_SOURCES = LIBRARY / "live" / "page"
PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")

# By default, both tools try for minutes before they give up on a network that is down.
NPM_OPTIONS = (
    "--include=dev",
    "--ignore-scripts",
    "--prefer-offline",
    "--no-audit",
    "--no-update-notifier",
    "--fetch-retries=1",
    "--fetch-retry-mintimeout=1000",
    "--fetch-timeout=20000",
)
PIP_OPTIONS = (
    "--require-hashes",
    "--no-deps",
    "--only-binary=:all:",
    "--disable-pip-version-check",
    "--retries=1",
    "--timeout=20",
)
TIMEOUT_SECONDS = 600

NOTICES = """\
The live cells of this book contain the following software.

Pyodide is under the Mozilla Public License 2.0, and its source is at
https://github.com/pyodide/pyodide. It includes CPython, which is under the Python Software
Foundation License.
"""


class FetchError(Exception):
    """The packages could not be fetched. The message is a phrase that names the cause."""


@dataclass(frozen=True)
class Packages:
    """What the packages contribute to the site.

    `bundle` is the page's script with the editor. `pyodide` holds Pyodide's files by name, and
    `site_packages` the files of the wheels by path. `licences` is a text with their licences.
    """

    bundle: bytes
    pyodide: dict[str, bytes]
    site_packages: dict[str, bytes]
    licences: bytes


def fetch_packages() -> Packages:
    """Fetch the packages into a temporary folder, and bundle the page's script there."""
    npm = shutil.which("npm")
    if npm is None:
        raise FetchError("npm, which comes with Node.js, is not installed")
    with temporary_folder() as scratch:
        ignored = shutil.ignore_patterns("node_modules")
        folder = Path(shutil.copytree(PAGE_SOURCES, Path(scratch, "page"), ignore=ignored))
        _run("npm could not fetch the editor and Pyodide", [npm, "ci", *NPM_OPTIONS], folder)
        _run("npm could not bundle the editor", [npm, "run", "bundle"], folder)
        pyodide = folder / "node_modules" / "pyodide"
        platform = json.loads((pyodide / "pyodide-lock.json").read_bytes())["info"]
        site_packages = _fetch_wheels(platform, folder)
        files = {name: (pyodide / name).read_bytes() for name in PYODIDE_FILES}
        # Pyodide's own list of packages would make it advise installing them from another host.
        files["pyodide-lock.json"] = json.dumps({"info": platform, "packages": {}}).encode()
        bundle = (folder / "bundle.js").read_bytes()
        return Packages(bundle, files, site_packages, _licences(folder, site_packages))


def _fetch_wheels(platform: dict[str, str], folder: Path) -> dict[str, bytes]:
    """Return the files of the wheels for Pyodide's platform, except for their tests."""
    command = [
        *(sys.executable, "-m", "pip", "download", *PIP_OPTIONS),
        f"--python-version={platform['python']}",
        f"--platform=pyemscripten_{platform['abi_version']}_{platform['arch']}",
        "--requirement=wheels.txt",
    ]
    _run("pip could not fetch NumPy and networkx for Pyodide", command, folder)
    files = {}
    for path in sorted(folder.glob("*.whl")):
        with ZipFile(path) as wheel:
            for name in wheel.namelist():
                if "/tests/" not in name and not name.endswith(("/", ".pyi")):
                    files[name] = wheel.read(name)
    return files


def _licences(folder: Path, site_packages: dict[str, bytes]) -> bytes:
    locked = json.loads((folder / "package-lock.json").read_bytes())["packages"]
    texts = {
        path.relative_to(folder / "node_modules").as_posix(): path.read_bytes()
        for name, package in locked.items()
        if name and not package.get("dev")
        for path in sorted((folder / name).glob("LICENSE*"))
    }
    texts |= {name: text for name, text in site_packages.items() if ".dist-info/licenses/" in name}
    sections = [f"\n===== {name} =====\n\n".encode() + text for name, text in texts.items()]
    return b"".join([NOTICES.encode(), *sections])


def _run(failure: str, command: Sequence[str], folder: Path) -> None:
    """Run a command. If it fails, raise FetchError with `failure` and the command's first error."""
    try:
        finished = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=TIMEOUT_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise FetchError(f"{failure} within {TIMEOUT_SECONDS} s") from None
    except OSError as error:
        raise FetchError(f"{failure} ({error.strerror})") from None
    if finished.returncode:
        lines = finished.stderr.strip().splitlines() or [f"exit status {finished.returncode}"]
        errors = [line for line in lines if line.lower().startswith(("error", "npm err"))]
        raise FetchError(f"{failure} ({(errors or lines)[0].strip()})")
