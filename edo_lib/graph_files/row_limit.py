"""Refusing a list of too many edges before its rows are split and analysed."""

import re
from collections.abc import Callable
from dataclasses import replace

from edo_lib.errors import InputError
from edo_lib.graph_files import draft
from edo_lib.graph_files.options import Options

# A line that is no comment and has at least two words.
_ROW = re.compile(r"(?![ \t]*+(?:#|%|//))[^\w\n]*+\w++[^\w\n]++\w")
_OTHER_LINE = re.compile(rf"\n(?!{_ROW.pattern})")
_SAMPLE_CHARACTERS = 50_000


def require_few_rows(
    text: str, options: Options, read: Callable[[str, Options], draft.Draft]
) -> None:
    """Count the rows. Reading just the first of them shows how many are titles or headings."""
    lines = text.count("\n") + 1
    if lines <= draft.MAX_EDGES:
        return
    rows = lines - len(_OTHER_LINE.findall("\n" + text))
    if rows <= draft.MAX_EDGES:
        return
    sample = list(filter(_ROW.match, text[:_SAMPLE_CHARACTERS].split("\n")[:-1]))
    try:
        others = len(sample) - len(read("\n".join(sample) + "\n", replace(options)).edges)
    except InputError:
        others = 1 if options.header else 0
    if others == 0 and str(rows - 1) in re.findall(r"\w+", "".join(sample[:1])):
        others = 1  # a first row that counts the edges, which the sample alone cannot show
    draft.require_size(edges=rows - max(others, 0))
