"""What programs can name stays. Each JSON file is what `interface` gave for that release."""

import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import click
import pytest

import edo_lib as edo
from edo_lib import figures, notebook
from edo_lib.builder.plan import read_parameters
from edo_lib.builder.sources import Sources, code_cells
from edo_lib.cli import main
from edo_lib.presentation import own_graph

HERE = Path(__file__).parent
RELEASED = [
    pytest.param(name, entries, id=f"{path.stem} {name}")
    for path in sorted(HERE.glob("interface_*.json"))
    for name, entries in json.loads(path.read_text("utf-8")).items()
]
# The first release spelt out the budgets for which None now stands.
SPELT_OUT = {"edo.run": 10**6, "edo.sample_runtimes": 10**8}
METHODS = {
    edo.Problem: ["is_feasible", "feasible_sets", "require_feasible", "in_order"],
    edo.CoverProblem: ["covers"],
    edo.MuPlusOne: ["breed", "select", "brood_sizes"],
    edo.OneMuPlusOneMu: ["breed", "select", "brood_sizes"],
}


def arguments(function):
    """Each argument with its place, if it can be given by place, and its default."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        default = getattr(argument.default, "__name__", repr(argument.default))
        by_place = argument.kind is not argument.KEYWORD_ONLY
        yield f"{place if by_place else '*'} {argument.name}={default}"


def library():
    for name in set(edo.__all__) - {"InputError"}:
        yield f"edo.{name}", list(arguments(getattr(edo, name)))
    for kind, names in METHODS.items():
        for name in names:
            yield f"edo.{kind.__name__}.{name}", list(arguments(getattr(kind, name)))


def results():
    """The attributes of what the tools return."""
    instance = edo.paper_trap()
    run = edo.run(edo.MuPlusLambda(2), *instance)
    trapped = edo.census(5, 2)[0]
    examples = {
        "run": run,
        "history": run.history[0],
        "exact_runtime": edo.exact_runtime(edo.MuPlusOne(), *instance),
        "census": trapped,
        "traps": trapped.traps[0],
        "most_diverse": edo.most_diverse(instance[0], 2),
        "smallest_cover": edo.smallest_cover(instance[0].graph),
        "heavy_tailed_run": edo.heavy_tailed_run(*instance, max_evaluations=1),
    }
    for name, example in examples.items():
        yield f"result of {name}", [field for field in dir(example) if not field.startswith("_")]


def notebook_helpers():
    drawings = [f"{figures.__name__}.{m.name}" for m in pkgutil.iter_modules(figures.__path__)]
    for module in [*map(import_module, drawings), own_graph]:
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__.startswith("edo_lib.") and not name.startswith("_"):
                yield f"{module.__name__}.{name}", list(arguments(function))
    for name in notebook.__all__:
        thing = getattr(notebook, name)
        yield f"edo_lib.notebook.{name}", list(arguments(thing)) if callable(thing) else []


def commands(checkout):
    context = click.Context(main)
    for name in main.list_commands(context):
        options = main.get_command(context, name).params
        yield f"edo {name}", [flag for o in options for flag in o.opts + o.secondary_opts]
    yield "make", re.findall(r"^([\w-]+):", (checkout / "Makefile").read_text("utf-8"), re.M)


def chapters(checkout):
    for stem, chapter in Sources(checkout).notebooks.items():
        yield f"{stem} parameters", list(read_parameters(stem, chapter))
        code = "\n".join(cell.source for cell in code_cells(chapter))
        yield f"{stem} claims", re.findall(r'claim\(\s*"([^"]+)"', code)


def interface(checkout):
    parts = library(), results(), notebook_helpers(), commands(checkout), chapters(checkout)
    return {name: entries for part in parts for name, entries in part}


@pytest.fixture(scope="module")
def today():
    return interface(HERE.parents[1])


@pytest.mark.parametrize(("name", "entries"), RELEASED)
def test_nothing_released_is_gone(today, name, entries):
    gone = set(entries) - set(today[name])
    if "* max_evaluations=None" in today[name]:
        gone -= {f"* max_evaluations={SPELT_OUT.get(name)}"}
    assert gone == set()
