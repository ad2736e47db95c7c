"""What programs can name stays. `released.json` is `interface` of the first release."""

import inspect
import json
import re
from pathlib import Path

import click
import pytest

import edo_lib as edo
from edo_lib.builder.parameters import read_parameters
from edo_lib.builder.sources import Sources, code_cells
from edo_lib.cli import main
from edo_lib.paper import evolution
from edo_lib.simulation import runtimes

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "released.json").read_text("utf-8"))
BUDGET_FOR_NONE = {
    "edo.run": evolution.DEFAULT_BUDGET,
    "edo.sample_runtimes": runtimes.DEFAULT_BUDGET,
}


def arguments(function):
    """Each argument with its place, if it can be given by place, and its default."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        default = getattr(argument.default, "__name__", repr(argument.default))
        by_place = argument.kind is not argument.KEYWORD_ONLY
        yield f"{place if by_place else '*'} {argument.name}={default}"


def interface(checkout):
    names = {
        f"edo.{name}": list(arguments(getattr(edo, name)))
        for name in edo.__all__
        if name != "InputError"
    }
    context = click.Context(main)
    for name in main.list_commands(context):
        options = main.get_command(context, name).params
        names[f"edo {name}"] = [flag for o in options for flag in o.opts + o.secondary_opts]
    for stem, notebook in Sources(checkout).notebooks.items():
        names[f"{stem} parameters"] = list(read_parameters(stem, notebook))
        code = "\n".join(cell.source for cell in code_cells(notebook))
        names[f"{stem} claims"] = re.findall(r'claim\(\s*"([^"]+)"', code)
    names["make"] = re.findall(r"^(\w+):", (checkout / "Makefile").read_text("utf-8"), re.M)
    return names


@pytest.fixture(scope="module")
def today():
    return interface(HERE.parent)


@pytest.mark.parametrize("name", RELEASED)
def test_nothing_released_is_gone(today, name):
    gone = set(RELEASED[name]) - set(today[name])
    if "* max_evaluations=None" in today[name]:
        gone -= {f"* max_evaluations={BUDGET_FOR_NONE.get(name)}"}
    assert gone == set()
