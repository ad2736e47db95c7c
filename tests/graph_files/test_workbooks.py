"""Workbooks and zip archives."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from edo_lib import InputError
from edo_lib.graph_files import containers

EDGES = [["from", "to"], ["a", "b"], ["c", None]]


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def test_the_only_sheet_with_cells_needs_no_name(load, outline):
    file = load("g.xlsx", workbook(ties=[["Our class"], [], *EDGES]))
    assert (outline(file.graph), file.notes[0]) == ("a-b c", "Read only the sheet 'ties'.")


def test_one_of_several_sheets_is_chosen_by_name_or_number(load, outline):
    data = workbook(people=[["id", "name"], [1, "a"], [2, "b"]], ties=EDGES)
    with pytest.raises(InputError, match=r"2 sheets: 'people', 'ties'\. Use --sheet ties "):
        load("g.xlsx", data)
    assert {outline(load("g.xlsx", data, sheet=s).graph) for s in ("Ties", 2, "2")} == {"a-b c"}
    with pytest.raises(InputError, match="no sheet 'edges'"):
        load("g.xlsx", data, sheet="edges")
    with pytest.raises(InputError, match="no workbook"):
        load("g.txt", "1 2\n", sheet=0)


def test_a_formula_without_its_result_is_no_empty_cell(load):
    with pytest.raises(InputError, match="formula has no stored result"):
        load("g.xlsx", workbook(ties=[*EDGES, ["d", "=A2"]]))


@pytest.mark.parametrize("rows", [[["a" * 30_000, "b"]] * 10, [{"XFD": "a"}, ["a", "b"]]])
def test_the_limit_on_bytes_holds_for_what_a_sheet_expands_to(rows, load, monkeypatch):
    monkeypatch.setattr(containers, "MAX_BYTES", 100_000)
    assert len(load("g.xlsx", workbook(ties=EDGES)).graph) == 3
    with pytest.raises(InputError, match="larger than the limit"):
        load("g.xlsx", workbook(ties=rows))


@pytest.mark.parametrize(
    ("member", "content"),
    [
        ("net/g.sif", b"a pp b\nc\n"),
        ("g.sif.gz", gzip.compress(b"a pp b\nc\n", mtime=0)),
        ("g.xlsx", workbook(ties=EDGES)),
    ],
    ids=["sif", "gz", "xlsx"],
)
def test_a_zip_may_hold_papers_beside_the_graph(member, content, load, outline):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for paper in "net/README.txt", "LICENSE", "about.html", "net/.DS_Store":
            archive.writestr(paper, "1 2\n")
        archive.writestr(member, content)
    assert outline(load("download.zip", buffer.getvalue()).graph) == "a-b c"
