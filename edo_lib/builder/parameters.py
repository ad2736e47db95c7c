"""A notebook's `parameters` cell, and values typed on the command line."""

import ast
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass

from nbformat import NotebookNode

from edo_lib.builder.sources import code_cells, tags
from edo_lib.errors import BuildError, InputError, parse_whole

TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: object
    description: str

    def convert(self, text: str) -> object:
        """Read `text` as a value of the default's type.

        >>> Parameter("runs", 10, "").convert("1e6"), Parameter("mus", [2], "").convert("2,4")
        (1000000, [2, 4])
        """
        try:
            return _convert(text, self.default)
        except (ValueError, KeyError):
            raise InputError(
                f"{self.name} must be {_describe(self.default)}, not {text!r}. "
                f"Its default is {self.default!r}."
            ) from None


def _convert(text: str, example: object) -> object:
    match example:
        case None:
            return None if text.strip().lower() in ("none", "null", "") else parse_whole(text)
        case bool():
            return TRUTH[text.strip().lower()]
        case int():
            return parse_whole(text)
        case float():
            if not math.isfinite(number := float(text)):
                raise ValueError(text)
            return number
        case list():
            return [_convert(item, _item_example(example)) for item in _items(text)]
        case _:
            return text


def _items(text: str) -> list[str]:
    try:
        listed = ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError):
        listed = None
    if isinstance(listed, list):
        return [str(item) for item in listed]
    items = [item.strip() for item in text.strip().removeprefix("[").removesuffix("]").split(",")]
    if not all(items):
        raise ValueError(text)
    return [item.strip("'\"") for item in items]


def _item_example(default: list[object]) -> object:
    """An item of the widest type in the list."""
    for kind in (str, float, int):
        if any(isinstance(item, kind) for item in default):
            return kind()
    return ""


def _describe(example: object) -> str:
    if isinstance(example, list):
        return f"a list with commas between its items, each {_describe(_item_example(example))}"
    kinds = {
        type(None): "a whole number or None",
        bool: "true or false",
        int: "a whole number",
        float: "a finite number",
    }
    return kinds.get(type(example), "some text")


def read_parameters(stem: str, notebook: NotebookNode) -> dict[str, Parameter]:
    """The lines `name = literal  # description` of the cell tagged `parameters`."""
    cells = [cell for cell in code_cells(notebook) if "parameters" in tags(cell)]
    if len(cells) != 1:
        raise BuildError(f"{stem} needs exactly one code cell tagged 'parameters'.")
    source = cells[0].source
    try:
        parameters = [_parse(statement, source) for statement in ast.parse(source).body]
    except (SyntaxError, ValueError):
        raise BuildError(
            f"Each line of the parameters cell in {stem} must be `name = literal  # description`."
        ) from None
    return {parameter.name: parameter for parameter in parameters}


def _parse(statement: ast.stmt, source: str) -> Parameter:
    match statement:
        case (
            ast.Assign(targets=[ast.Name(id=name)], value=value)
            | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
        ):
            last_line = source.encode().splitlines()[(statement.end_lineno or 1) - 1]
            comment = last_line[statement.end_col_offset :].decode()
            return Parameter(name, ast.literal_eval(value), comment.strip().lstrip("# "))
    raise ValueError(statement)


def literal(value: object) -> str:
    """A value as the notebooks write it.

    >>> print(literal(["a", 2]), literal(None))
    ["a", 2] None
    """
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | list) else repr(value)


def parameters_source(parameters: Mapping[str, Parameter], values: Mapping[str, object]) -> str:
    """The parameters cell, with `values` in place of the defaults."""
    return "\n".join(
        f"{name} = {literal(values[name])}  # {parameter.description}".removesuffix("  # ")
        for name, parameter in parameters.items()
    )
