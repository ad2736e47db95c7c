"""What each make target installs, and where it refuses to."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from types import SimpleNamespace as Fields

import pytest
import yaml
from packaging.requirements import Requirement

CHECKOUT = Path(__file__).parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
JOBS = yaml.safe_load((CHECKOUT / ".github/workflows/book.yml").read_text())["jobs"]
objection = runpy.run_path(str(CHECKOUT / ".ci/check_platform.py"))["objection"]
PYTHON = shlex.quote(sys.executable)
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


def applying(lines, machine):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate(machine)]


def pins(file, machine=LINUX):
    lines, versions = (CHECKOUT / file).read_text().splitlines(), {}
    if lines[0].startswith("-r "):
        versions = pins(lines.pop(0).removeprefix("-r "), machine)
    for requirement in applying(lines, machine):
        (pin,) = requirement.specifier
        assert pin.operator == "=="
        assert versions.setdefault(requirement.name, pin.version) == pin.version
    return versions


@pytest.mark.parametrize("machine", [LINUX, INTEL_MAC])
@pytest.mark.parametrize(
    ("file", "extras"),
    [
        ("requirements.txt", []),
        ("requirements-lab.txt", ["lab"]),
        ("requirements-dev.txt", ["lab", "dask", "dev"]),
    ],
)
def test_the_pins_satisfy_the_package(file, extras, machine):
    versions, optional = pins(file, machine), PROJECT["optional-dependencies"]
    lines = PROJECT["dependencies"] + [line for extra in extras for line in optional[extra]]
    for requirement in applying(lines, machine):
        assert versions[requirement.name] in requirement.specifier, requirement


def test_a_reader_gets_no_tools():
    tools = {"playwright", "mypy", "ruff", "pytest", "deap", "distributed"}
    assert tools.isdisjoint(pins("requirements-lab.txt"))
    assert "jupyterlab" not in pins("requirements.txt")


def test_intel_macs_get_the_last_numba_that_was_built_for_them():
    versions = pins("requirements.txt", INTEL_MAC)
    assert (versions["numba"], versions["llvmlite"]) == ("0.62.1", "0.45.1")


@pytest.mark.parametrize(
    ("machine", "message"),
    [
        (("glibc", "2.36", "x86_64", "CPython 3.11.7"), ""),
        (("glibc", "2.28", "aarch64", "CPython 3.14.0"), ""),
        (("macOS", "15.1", "x86_64", "CPython 3.13.1"), ""),
        (("Windows", "10.0.22631", "AMD64", "CPython 3.12.1"), ""),
        (("glibc", "2.36", "x86_64", "CPython 3.9.18"), ".*3.11 to 3.14, not CPython 3.9.*"),
        (("glibc", "2.36", "x86_64", "CPython 3.15.0a1"), ".*3.11 to 3.14.*make PYTHON=.*"),
        (("glibc", "2.36", "x86_64", "free-threaded CPython 3.13.0"), ".*not free-threaded.*"),
        (("macOS", "15.1", "x86_64", "CPython 3.14.0"), ".*3.11 to 3.13.*"),
        (("glibc", "2.17", "x86_64", "CPython 3.12.1"), ".*glibc 2.28 or later.*"),
        (("Windows", "10.0", "ARM64", "CPython 3.12.1"), ".*not built for Windows on ARM64.*"),
    ],
)
def test_a_platform_is_supported_or_refused_in_one_line(machine, message):
    assert re.fullmatch(message, objection(*machine))


def copy_what_make_needs(folder):
    shutil.copytree(CHECKOUT / ".ci", folder / ".ci")
    for name in "Makefile", "pyproject.toml", *CHECKOUT.glob("requirements*.txt"):
        shutil.copy(CHECKOUT / name, folder)


@pytest.fixture
def installed(tmp_path):
    """A checkout whose environment holds the library as make installs it, and nothing else."""
    root = tmp_path / "a checkout"
    copy_what_make_needs(root)
    venv.create(root / ".venv", symlinks=True)
    (root / "edo_lib").mkdir()
    (root / ".venv/lab").mkdir()
    next(root.glob(".venv/lib/*/site-packages")).joinpath("edo.pth").write_text(str(root))
    (root / "edo_lib/__init__.py").touch()
    for name in ".has-book", ".has-lab", ".has-dev", "lab/settings":
        (root / ".venv" / name).touch()
    return root


def make(root, *arguments):
    command = ["make", f"PYTHON={PYTHON}", *arguments]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=True).stdout


def renewing_targets(root):
    targets = ["book", "chapter", "lab", "test", "test-fast", "lint", "bench"]
    plans = [make(root, "--dry-run", target) for target in targets]
    return {"Making it again" in plan and "--editable" in plan for plan in plans}


def test_an_environment_of_its_own_is_kept(installed, tmp_path):
    (tmp_path / "link").symlink_to(installed)
    assert renewing_targets(installed) == renewing_targets(tmp_path / "link") == {False}
    assert "pip" not in make(installed, "--dry-run", "test")


@pytest.mark.parametrize("mishap", ["moved", "copied", "linked", "without its Python"])
def test_every_target_renews_any_other_environment(installed, tmp_path, mishap):
    root = shutil.copytree(installed, tmp_path / "other", symlinks=True)
    if mishap == "moved":
        shutil.rmtree(installed)
    elif mishap == "linked":
        shutil.rmtree(root / ".venv")
        (root / ".venv").symlink_to(installed / ".venv")
    elif mishap == "without its Python":
        root = installed
        (root / ".venv/bin/python").unlink()
    assert renewing_targets(root) == {True}
    make(root, "empty-venv")
    assert [path.name for path in root.glob(".venv/*")] == ["lab"] * (mishap != "linked")
    assert (installed / ".venv/bin/python").exists() == (mishap in ("copied", "linked"))


def test_make_refuses_before_it_installs(tmp_path):
    copy_what_make_needs(tmp_path)
    (tmp_path / "future.py").write_text(
        "import platform, runpy, sys\n"
        "platform.python_version = lambda: '3.15.0'\n"
        "runpy.run_path(sys.argv[1], run_name='__main__')"
    )
    command = ["make", "book", f"PYTHON={PYTHON} future.py"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode != 0
    assert "not CPython 3.15.0" in finished.stderr.splitlines()[0]
    assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(
    ("event", "branch", "profile", "publishes"),
    [
        ("push", "main", None, True),
        ("push", "other", None, False),
        ("schedule", "main", None, True),
        ("workflow_dispatch", "main", "full", True),
        ("workflow_dispatch", "main", "paper", True),
        ("workflow_dispatch", "main", "quick", False),
        ("workflow_dispatch", "other", "full", False),
    ],
)
def test_which_runs_of_the_workflow_publish(event, branch, profile, publishes):
    # GitHub tells a scheduled run nothing of the repository.
    repository = Fields(default_branch=None if event == "schedule" else "main")
    github = Fields(event_name=event, ref=f"refs/heads/{branch}")
    github.event = Fields(repository=repository)
    names = {"github": github, "inputs": Fields(profile=profile), "format": str.format}
    condition = JOBS["publish"]["if"].replace("&&", "and").replace("||", "or")
    assert eval(condition, names) is publishes


def test_the_workflow_uses_no_action_that_runs_on_node_20():
    first_on_node_24 = {"checkout": 5, "setup-python": 6, "setup-node": 5}
    first_on_node_24 |= {"upload-pages-artifact": 5, "deploy-pages": 5}
    used = [step["uses"] for job in JOBS.values() for step in job["steps"] if "uses" in step]
    for action, version in (use.removeprefix("actions/").split("@v") for use in used):
        assert int(version) >= first_on_node_24[action]
