"""A notebook's `parameters` cell, and values typed on the command line."""

import ast
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from nbformat import NotebookNode

from edo_lib.builder.sources import code_cells, tags
from edo_lib.errors import BuildError, InputError
from edo_lib.presentation.parameter_kinds import (
    RANGE_AT_THE_END,
    Kind,
    kind_of_default,
    kind_of_range,
)


@dataclass(frozen=True)
class Parameter:
    name: str
    default: object
    description: str

    @property
    def kind(self) -> Kind:
        if stated := RANGE_AT_THE_END.search(self.description):
            with suppress(InputError):  # the brackets may hold a mere remark
                return kind_of_range(self.name, stated[1])
        return kind_of_default(self.default)

    def convert(self, text: str) -> object:
        """Read `text` as a value of this parameter's type.

        >>> Parameter("runs", 10, "").convert("1e6"), Parameter("mus", [2], "").convert("2,4")
        (1000000, [2, 4])
        """
        try:
            return self.kind.parse(text)
        except ValueError:
            raise InputError(
                f"{self.name} must be {self.kind}, not {text!r}. Its default is {self.default!r}."
            ) from None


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
