"""The options that say how to read a graph file."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import click

from edo_lib.graph_files import FORMATS, load_graph

_OPTIONS = {
    "format": click.option(
        "--format",
        metavar="NAME",
        help=f"The file's format, if not detected: {', '.join(FORMATS)}.",
    ),
    "index": click.option(
        "--index", type=int, metavar="N", help="Which graph of several in the file, from 0."
    ),
    "encoding": click.option(
        "--encoding", metavar="NAME", help="The text encoding, such as cp1251 or shift_jis."
    ),
    "header": click.option(
        "--header/--no-header", default=None, help="Whether a table's first row holds headings."
    ),
    "delimiter": click.option(
        "--delimiter", metavar="CHAR", help="What separates fields: a character, tab or space."
    ),
    "columns": click.option(
        "--columns",
        metavar="A,B",
        help="The columns with the ends of an edge: headings, or numbers from 0.",
    ),
    "comments": click.option(
        "--comments/--no-comments",
        default=None,
        help="Whether a table's rows that begin with #, % or // are comments.",
    ),
    "sheet": click.option(
        "--sheet", metavar="NAME", help="Which sheet of a workbook: its name, or its number from 0."
    ),
    "weight": click.option(
        "--weight", metavar="A,…", help="The columns of ties: a row with 0 in all is no edge."
    ),
    "zeros": click.option(
        "--zeros/--no-zeros", default=None, help="Whether a listed pair of weight 0 is an edge."
    ),
    "missing": click.option(
        "--missing/--no-missing",
        default=None,
        help="Whether a partner such as NA, or a lone name, marks a vertex without edges.",
    ),
}


def graph_file_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options, and give the command `read`, a function from a path to its `GraphFile`."""

    @wraps(command)
    def with_reader(*args: Any, **values: Any) -> Any:
        chosen = {name: values.pop(name) for name in _OPTIONS}
        return command(*args, read=partial(load_graph, **chosen), **values)

    for add_option in reversed(_OPTIONS.values()):
        add_option(with_reader)
    return with_reader
