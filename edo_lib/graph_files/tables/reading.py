"""Choose a table's reader."""

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import option_name, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.adjacency_lists import read_adjacency_list
from edo_lib.graph_files.tables.cells import ERRORS
from edo_lib.graph_files.tables.comment_counts import KONECT
from edo_lib.graph_files.tables.edge_lists import read_edge_list, read_edge_rows
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.matrices import read_matrix
from edo_lib.graph_files.tables.parsing import parse_table
from edo_lib.graph_files.tables.shapes import is_matrix
from edo_lib.graph_files.tables.table import Table


def read_table(text: str, options: Options) -> Draft:
    table = parse_table(text, options)
    try:
        draft = _read(table, options)
        if options.missing is not False:
            _refuse_error_values(table, draft)
    except Question as question:
        question.rows = table.rows
        raise
    return draft


def _read(table: Table, options: Options) -> Draft:
    if options.format == "adjlist":
        return read_adjacency_list(table, options)
    if options.format == "edgerows" or (options.format == "csv" and is_headed_at_the_left(table)):
        return read_edge_rows(table, options)
    listed = options.format == "edgelist" or KONECT.match(table.text)
    if options.format in ("matrix", "bipartite") or (not listed and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edge_list(table, options)


def is_headed_at_the_left(table: Table) -> bool:
    """An edge list on its side: `source,1,2,3` `target,2,3,4`"""
    side = [cells[0] for _, cells in table.rows[:4]]
    return len(side) < 4 <= len(table.first) and bool(side[0] and named_ends(side))


def _refuse_error_values(table: Table, draft: Draft) -> None:
    if not any(error in table.text for error in ERRORS):
        return
    errors = ERRORS.intersection(draft.ids())
    for line, cells in table.rows:
        if found := errors.intersection(cells):
            raise Question(
                f"Line {line:,}: {quote(min(found))} is a spreadsheet's error, and no vertex.",
                remedy=f"Mend its formula, or leave out such ends with {option_name('missing')}.",
            )
