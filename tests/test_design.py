"""The rules that CONTRIBUTING.md states for the library's folders."""

import ast
import runpy
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import edo_lib

LIBRARY = Path(edo_lib.__file__).parent
BASICS = {"errors", "compiling", "progress", "source_hash", "spreadsheets", "paper", "core"}
TOOLS = BASICS | {"exact", "simulation", "sweeps", "solver", "graph_files"}
MAY_IMPORT = {
    "errors": set(),
    "compiling": set(),
    "progress": set(),
    "source_hash": set(),
    "spreadsheets": set(),
    "paper": {"errors"},
    "core": {"errors", "paper"},
    "exact": BASICS,
    "simulation": BASICS | {"exact"},
    "sweeps": BASICS | {"exact", "simulation"},
    "solver": BASICS,
    "graph_files": {"errors"},
    "presentation": TOOLS,
    "figures": TOOLS | {"presentation"},
    "notebook": {"errors", "presentation"},
    "live": {"errors"},
    "builder": {"errors", "presentation"},
    "cli": TOOLS | {"presentation", "builder"},
    "__init__": TOOLS | {"presentation"},
}


def files(part):
    return sorted((LIBRARY / part).rglob("*.py")) or [LIBRARY / f"{part}.py"]


def nodes(paths):
    return [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def imports(paths):
    """The dotted names that these files import, inside functions too."""
    for node in nodes(paths):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "Import by the full name."
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_part_has_a_rule():
    parts = {path.relative_to(LIBRARY).parts[0] for path in LIBRARY.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == MAY_IMPORT.keys()


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_what_it_may(part):
    used = {name[1] for name in imports(files(part)) if name[0] == "edo_lib" and name[1:]}
    assert used - {part} <= MAY_IMPORT[part]


def test_no_modules_import_each_other_in_a_cycle():
    """Imports inside functions and for type checking count too."""
    paths = {
        ".".join(path.relative_to(LIBRARY.parent).with_suffix("").parts): path
        for path in LIBRARY.rglob("*.py")
    }
    graph = {
        module: {".".join(name[:end]) for name in imports([path]) for end in (-1, None)}
        for module, path in paths.items()
    }
    order = list(TopologicalSorter(graph).static_order())  # raises CycleError
    assert order.index("edo_lib.core.problems") < order.index("edo_lib.core.algorithms")


def test_the_definitions_are_short_and_plain():
    packages = {name[0] for name in imports(files("paper"))} - sys.stdlib_module_names
    assert packages == {"edo_lib", "networkx"}
    assert sum(len(path.read_bytes().splitlines()) for path in files("paper")) <= 1000


def test_the_lint_finds_a_function_with_too_many_branches(tmp_path):
    excesses = runpy.run_path(str(LIBRARY.parent / ".ci/check_complexity.py"))["excesses"]
    for branches in 20, 21:
        source = f"class A:\n  def f(x):\n    def g(): return {' or '.join('x' * branches)}\n"
        (tmp_path / "module.py").write_text(source)
        assert len(list(excesses(tmp_path))) == (branches > 20)


def test_the_lint_finds_what_a_public_docstring_lacks(monkeypatch):
    faults = runpy.run_path(str(LIBRARY.parent / ".ci/check_docstrings.py"))["faults"]
    docstring = edo_lib.paper_trap.__doc__
    assert list(faults("edo_lib.paper_trap")) == []
    for needed, fault in [
        ("Parameters", "PR01"),
        ("Returns", "RT01"),
        ("Examples", "EX01"),
        ("Raises", "No Raises"),
        (":ref:", "No link"),
    ]:
        paragraphs = [text for text in docstring.split("\n\n") if needed not in text]
        monkeypatch.setattr(edo_lib.paper_trap, "__doc__", "\n\n".join(paragraphs))
        assert fault in " ".join(faults("edo_lib.paper_trap"))
