"""What each copy button of the manual copies runs in a fresh shell or interpreter."""

import os
import re
import shutil
import site
import subprocess
import sys
import tarfile
import time
import venv
from pathlib import Path

import pytest

from edo_lib.builder.sources import Sources

CHECKOUT = Path(__file__).parents[2]
MANUAL = [name for name in Sources(CHECKOUT).documents[1:] if name.startswith("book/")]
NEEDS_A_CLUSTER_OR_A_WHOLE_BUILD = re.compile("--scheduler|make book|edo build")
# The text that the button's script selects at the moment of copying.
COPY_WITH_EACH_BUTTON = """buttons => buttons.map(button => {
    let text;
    document.execCommand = () => (text = document.querySelector("body > textarea").value);
    button.click();
    return [button.closest("[class*='highlight-']").className, text];
})"""
# Text that is pasted at Python's prompt needs blank lines that a script can do without. A fork for
# each block is as fresh as a new interpreter, and shares the cost of importing other packages.
PASTE_EACH = """
import code, os, sys, traceback
import matplotlib.figure, networkx, numba, pandas, scipy.sparse

def fail(*error):
    traceback.print_exception(*error)
    os._exit(1)

sys.excepthook = fail
blocks = sys.argv[1:]
while blocks and (child := os.fork()):
    if os.waitpid(child, 0)[1]:
        sys.exit(f"This block failed:\\n{blocks[0]}")
    del blocks[0]
if blocks:
    console = code.InteractiveConsole({"__name__": "__main__"})
    unfinished = [console.push(line) for line in [*blocks[0].splitlines(), ""]]
    assert not unfinished[-1]
"""


def install(folder, library):
    """Imitate make's installation by giving `folder` access to this Python's packages."""
    environment = folder / ".venv"
    venv.create(environment, symlinks=True)
    packages = next(environment.glob("lib/*/site-packages"))
    (packages / "lent.pth").write_text("\n".join([str(library), *site.getsitepackages()]))
    for name, module, function in (
        ("edo", "edo_lib.cli", "main"),
        ("papermill", "papermill.cli", "papermill"),
    ):
        script = environment / "bin" / name
        script.write_text(
            f"#!{environment}/bin/python\nfrom {module} import {function}\n{function}()"
        )
        script.chmod(0o755)
    stamp = environment / ".has-book"
    stamp.touch()
    os.utime(stamp, (time.time() + 3600,) * 2)  # newer than the files that will be unpacked


def run(command, folder):
    """Run without the virtual environment of the tests, if that is active."""
    own = {os.path.join(sys.prefix, "bin")} - {"/usr/bin", "/usr/local/bin"}
    path = [entry for entry in os.environ["PATH"].split(os.pathsep) if entry not in own]
    environment = {"HOME": str(folder), "PATH": os.pathsep.join(path), "BROWSER": "true"}
    finished = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, f"{command[-1]}\n{finished.stderr[-3000:]}"


@pytest.fixture
def copied(page, quick_book):
    """A function that gives the language and the copied text of each block of a page."""

    def blocks(name):
        page.goto((quick_book / "html" / f"{name}.html").as_uri())
        found = page.locator("button.copybtn").evaluate_all(COPY_WITH_EACH_BUTTON)
        return [(re.search(r"highlight-(\w+)", classes)[1], text) for classes, text in found]

    return blocks


def is_quick_start(text):
    return text.startswith("tar ")


def test_three_commands_lead_from_the_archive_to_a_changed_figure(
    page, copied, quick_book, tmp_path
):
    _, commands = copied("book/reproducing")[0]
    assert is_quick_start(commands)
    link = page.locator("article a.download").first.get_attribute("href")
    archive = shutil.copy(quick_book / "html/book" / link, tmp_path)
    folder = tmp_path / "edo-book"
    install(folder, library=folder)
    run(["bash", "-ec", commands], tmp_path)

    figures = folder / "_build/chapters/03_local_optimum/figures"
    changed = [
        path.name
        for path in figures.glob("*.svg")
        if path.read_bytes() != (quick_book / "figures" / path.name).read_bytes()
    ]
    assert changed == ["trap-population.svg"]
    with tarfile.open(archive) as files:
        top_level = {name.split("/")[1] for name in files.getnames()}
    assert {"requirements.txt", "pyproject.toml", "README.md", "LICENSE", "tests"} <= top_level


@pytest.mark.parametrize("name", MANUAL)
def test_every_other_block_of_the_manual_runs(copied, name, tmp_path):
    blocks = copied(name)
    source = (CHECKOUT / f"{name}.md").read_text("utf-8")
    assert len(blocks) >= len(re.findall("^```(?:python|bash|console)", source, re.MULTILINE))
    install(tmp_path, library=CHECKOUT)
    (tmp_path / "notebooks").symlink_to(CHECKOUT / "notebooks")
    python_blocks = []
    for language, text in blocks:
        if language not in ("bash", "console"):
            python_blocks.append(text)
        elif not is_quick_start(text) and not NEEDS_A_CLUSTER_OR_A_WHOLE_BUILD.search(text):
            run(["bash", "-ec", text], tmp_path)
    if python_blocks:
        run([tmp_path / ".venv/bin/python", "-c", PASTE_EACH, *python_blocks], tmp_path)


def test_code_that_cannot_run_by_itself_has_no_button(copied):
    assert copied("notebooks/10_depth") == []
    assert copied("source/edo_lib-figures-local_optimum") == []
    assert [language for language, _ in copied("book/graph-files")] == ["python"]
