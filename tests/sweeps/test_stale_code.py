"""Workers run the code that the caller has, or the sweep stops and says so."""

import importlib
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import edo_lib as edo
from edo_lib import edition
from edo_lib.sweeps.cells import plan
from edo_lib.sweeps.loaded_code import outdated_code, spelt
from edo_lib.sweeps.parcels import for_workers

LIBRARY = Path(edo.__file__).parent
# Each way leads to `is_working`, which makes the mutation either the paper's or none at all.
OPERATORS = """
import functools, threading
import edo_lib as edo
import my_switch

LOCK, CALLS, MEMO = threading.Lock(), 0, {}

def mutated(is_working, problem, parent, rng):
    return edo.jump_and_repair(problem, parent, rng) if is_working else parent

def plain(*arguments):
    return mutated(my_switch.is_working(), *arguments)

class Callable:
    def __call__(self, *arguments):
        return plain(*arguments)

instance = Callable()

def locked(*arguments):
    global CALLS
    with LOCK:
        CALLS += 1
        MEMO[arguments[1]] = CALLS
        return plain(*arguments)

@functools.cache
def remembered():
    return my_switch.is_working()

def cached(*arguments):
    return mutated(remembered(), *arguments)

def by_name(*arguments):
    return globals()["plain"](*arguments)

def importing(*arguments):
    from my_switch import is_working
    return mutated(is_working(), *arguments)
"""
SWITCH = "ON, SETTINGS = True, dict(on=True)\ndef is_working(): return {}\n"
WORKING = SWITCH.format("ON and SETTINGS['on']")
BROKEN = SWITCH.format("False")
BY_VALUE = ["plain", "instance", "cached"]
IMPORTED = ["locked", "importing"]


def solved(mutation, **where):
    algorithm = edo.MuPlusLambda(2, mutation=mutation)
    settings = {"mu": 2, "runs": 8, "max_evaluations": 3000, "progress": False}
    return edo.sweep("paper", algorithms=algorithm, **settings, **where).solved.sum()


def write_modules(folder, switch):
    folder.mkdir(exist_ok=True)
    (folder / "my_operators.py").write_text(OPERATORS)
    (folder / "my_switch.py").write_text(switch)
    return folder


@pytest.fixture
def load(tmp_path, monkeypatch):
    """A function that saves the user's two modules, and imports or reloads them."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(switch, folder=tmp_path):
        monkeypatch.syspath_prepend(write_modules(folder, switch))
        importlib.reload(importlib.import_module("my_switch"))
        return importlib.reload(importlib.import_module("my_operators"))

    yield load
    for name in "my_switch", "my_operators":
        sys.modules.pop(name, None)


@pytest.mark.parametrize("way", ["plain", "locked"])
def test_workers_follow_a_reload(load, way):
    assert solved(getattr(load(BROKEN), way), workers=2) == 0
    assert solved(getattr(load(WORKING), way), workers=2) == 8


@pytest.mark.slow
def test_a_module_works_as_a_module_on_the_workers(load):
    operators = load(WORKING)
    assert solved(operators.by_name, workers=2) == 8
    algorithm = edo.MuPlusLambda(2, mutation=operators.plain)
    (parcel,) = for_workers(plan("paper", None, 2, None, algorithm, 1, 10, None))
    sent = pickle.loads(parcel.content).algorithm.mutation.__globals__["my_switch"]
    sent.SETTINGS = {"on": "as assigned"}
    assert sent.is_working() == "as assigned"


CHANGES = {
    "is_working": lambda switch: Path(switch.__file__).write_text(BROKEN),
    "ON": lambda switch: setattr(switch, "ON", False),
    "SETTINGS.on": lambda switch: switch.SETTINGS.update(on=False),
}


@pytest.mark.slow
@pytest.mark.parametrize(("way", "change"), list(zip(BY_VALUE, CHANGES, strict=True)))
def test_workers_get_what_is_in_memory_and_not_on_disk(load, way, change):
    operators = load(WORKING)
    CHANGES[change](operators.my_switch)
    mutation = getattr(operators, way)
    assert solved(mutation, workers=2) == solved(mutation, workers=1)


@pytest.mark.slow
@pytest.mark.parametrize(("way", "change"), list(zip([*IMPORTED, "locked"], CHANGES, strict=True)))
def test_a_module_that_workers_must_import_is_compared(load, way, change, out):
    operators = load(WORKING)
    CHANGES[change](operators.my_switch)
    with pytest.raises(edo.InputError, match=rf"my_switch\.{change} differs.*No run has ended"):
        solved(getattr(operators, way), workers=2, out=out)
    assert len(out.read_bytes().splitlines()) == 1


@pytest.mark.slow
def test_a_replaced_part_of_the_library_is_noticed(load, monkeypatch):
    monkeypatch.setattr(edo.MuPlusLambda, "breed", lambda self, problem, parents, rng: parents[0])
    with pytest.raises(edo.InputError, match=r"MuPlusLambda\.breed differs"):
        solved(load(WORKING).plain, workers=2)


def test_runs_made_before_a_reload_do_not_pass_for_the_edited_code(load, tmp_path, out):
    operators = load(WORKING)
    assert outdated_code(operators.plain) == outdated_code(operators.Callable) == []
    # No trial offspring would show this edit.
    edited = OPERATORS.replace("is_working(), *arguments)", "is_working() > 0, *arguments)", 1)
    (tmp_path / "my_operators.py").write_text(edited)
    assert solved(operators.plain, workers=1, out=out) == 8
    with pytest.raises(edo.InputError, match="has changed under the same name"):
        solved(importlib.reload(operators).plain, workers=1, out=out)


def test_code_is_spelt_alike_just_when_it_is_the_same():
    def spelling(source):
        exec(source, namespace := {})
        return spelt(namespace["f"].__code__)

    function = "def f(x):\n  if x < 1:\n    x = os.f(a=x)\n    x += 2\n  return x"
    # Python compiles a call in another way once it has seen the import.
    assert spelling(f"import os\n\n{function}  # remark") == spelling(function)
    for edit in ("<", "<="), ("2", "2.0"), ("os.f", "os.g"), ("a=", "b="), ("    x +=", "  x +="):
        assert spelling(function.replace(*edit)) != spelling(function)


def test_the_library_changes_under_its_caller(small_sweep, monkeypatch, tmp_path):
    library = shutil.copytree(LIBRARY, tmp_path / "edo_lib", ignore=shutil.ignore_patterns("__py*"))
    monkeypatch.setattr(edition, "_LIBRARY", library)
    (library / "figures/cost.py").write_text("no run uses this")
    shutil.copytree(library / "search", library / "search/.ipynb_checkpoints")
    loop = library / "paper/evolution.py"
    loop.write_bytes(loop.read_bytes().replace(b"\n", b"\r\n"))
    assert edition.edition()
    loop.write_text("edited")
    with pytest.raises(edo.InputError, match=r"edo_lib have changed.*Restart Python"):
        small_sweep(workers=2)
    assert len(small_sweep(workers=1)) == 20


def local_cluster(**options):
    addresses = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return pytest.importorskip("distributed").LocalCluster(**addresses, **options)


@pytest.mark.slow
def test_workers_in_the_callers_process_leave_its_classes_alone(load):
    operators = load(WORKING)
    with local_cluster(n_workers=1, processes=False) as running:
        assert solved(operators.instance, scheduler=running.scheduler_address) == 8
    operators.my_switch.ON = False
    assert solved(operators.instance, workers=1) == 0


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster(n_workers=0) as running:
        yield running.scheduler_address


@pytest.fixture
def worker_in(scheduler):
    """A function that starts the only Dask worker, which finds its modules in these folders."""
    started = []

    def start(*folders):
        command = [sys.executable, "-P", "-m", "dask", "worker", scheduler, "--no-nanny"]
        command += ["--nthreads=1", "--no-dashboard", "--host=127.0.0.1"]
        command += ["--dashboard-address=127.0.0.1:0"]
        path = os.pathsep.join(map(str, folders))
        started.append(subprocess.Popen(command, env=os.environ | {"PYTHONPATH": path}))

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_a_dask_worker_with_another_copy_of_the_users_module(load, scheduler, worker_in, tmp_path):
    worker_in(write_modules(tmp_path / "elsewhere", BROKEN))
    operators = load(WORKING)
    for way in IMPORTED:
        with pytest.raises(edo.InputError, match=r"my_switch\.is_working differs.*restart"):
            solved(getattr(operators, way), scheduler=scheduler)
    for way in BY_VALUE:
        assert solved(getattr(operators, way), scheduler=scheduler) == 8


@pytest.mark.slow
def test_a_dask_worker_that_outlives_an_installation(load, scheduler, worker_in, tmp_path):
    installed = write_modules(tmp_path / "site-packages", WORKING)
    worker_in(installed)
    assert solved(load(WORKING, installed).plain, scheduler=scheduler) == 8
    with pytest.raises(edo.InputError, match=r"my_switch\.is_working differs"):
        solved(load(BROKEN, installed).plain, scheduler=scheduler)


@pytest.mark.slow
@pytest.mark.parametrize("is_older", [False, True])
def test_a_dask_worker_with_another_library(small_sweep, scheduler, worker_in, tmp_path, is_older):
    library = shutil.copytree(LIBRARY, tmp_path / "edo_lib")
    with (library / "simulation/kernel/words.py").open("a") as file:
        file.write("ONE = BYTE\n")
    if is_older:
        (library / "edition.py").unlink()
    worker_in(tmp_path)
    with pytest.raises(edo.InputError, match=r"another copy of it.*No run has ended"):
        small_sweep(workers=None, scheduler=scheduler)
