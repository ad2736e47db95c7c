"""Finding Chrome or Chromium, and printing a page with it."""

import os
import shutil
import subprocess
from pathlib import Path

from edo_lib.builder.scratch import scratch_folder
from edo_lib.errors import BuildError, InputError

SETTING = "EDO_BROWSER"
CANDIDATES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
OFFLINE_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
TIMEOUT_SECONDS = 600


def find_browser() -> str:
    """The browser named in EDO_BROWSER, or else the first on the PATH."""
    if named := os.environ.get(SETTING):
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise InputError(f"{SETTING} is {named!r}, which is no program. Set it to Chrome's path.")
    for candidate in CANDIDATES:
        if found := shutil.which(candidate):
            return found
    raise InputError(
        f"Found no Chrome or Chromium on the PATH. Install one, or set {SETTING} to its path."
    )


def print_to_pdf(browser: str, page: Path, pdf: Path) -> None:
    # Chromium refuses to start as root with its sandbox on.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with scratch_folder() as scratch:
        command = [
            browser,
            "--headless",
            *OFFLINE_FLAGS,
            *(["--no-sandbox"] if as_root else []),
            f"--user-data-dir={Path(scratch, 'profile')}",
            "--no-pdf-header-footer",
            "--generate-pdf-document-outline",
            # Virtual time stands still while files load, so the maths is set before printing.
            "--virtual-time-budget=120000",
            f"--print-to-pdf={pdf}",
            page.as_uri(),
        ]
        try:
            log = subprocess.run(
                command,
                capture_output=True,
                timeout=TIMEOUT_SECONDS,
                env={**os.environ, "TMPDIR": scratch},
            ).stderr
        except (OSError, subprocess.TimeoutExpired) as error:
            raise BuildError(f"{browser} could not print the book: {error}") from None
    if not pdf.is_file():
        details = log.decode(errors="replace")[-1000:]
        raise BuildError(f"{browser} wrote no PDF. Is it Chrome or Chromium?\n{details}".strip())
