"""Find what separates the fields of a table, and split its lines."""

import csv
import re
from collections import Counter
from collections.abc import Container, Iterator

from edo_lib.graph_files.fields import Row, fault, quote
from edo_lib.graph_files.questions import Question

# A word is quoted, or a tuple as networkx writes one, or runs to the next space.
_WORD = re.compile(r"""(?:"((?:[^"\\]|""|\\.)*+)"|'([^']*+)'|(\([^()]*+\)|[^ \t]+))(?![^ \t])""")
_PLAIN = re.compile(r"[!#-&)-~ \t]*")
# Spaces separate a line of numbers or tuples, or one whose only comma is a decimal comma.
_SPACED_PAIR = re.compile(
    r"\s*+((\d++|\([^()]*+\)) ++(\d++|\([^()]*+\))(\s|$)|([^ \t,;]++ ++){2}\d++,\d++\s*$"
    r"|\([^()]*+\)\s*$)"
)


def find_delimiter(sample: list[str]) -> str:
    """The mark that splits most lines alike, or a space for runs of spaces and tabs.

    >>> find_delimiter(["Lee, Ann;Park, Bo;0,5"]), find_delimiter(["1 2 0,5"])
    (';', ' ')
    """
    if all(_SPACED_PAIR.match(line) for line in sample if re.search(r"[\t;,|]", line)):
        return " "
    tables = {mark: [_cells(line.strip(), mark) for line in sample] for mark in "\t;,|"}
    scores = {mark: score for mark, rows in tables.items() if (score := _score(rows))}
    best = max(scores, key=scores.__getitem__, default=" ")
    if best == "\t" and mixes_tabs_and_spaces(sample, tables[best]):
        return " "
    if best == "\t":  # which may only pad the real separator
        return next((mark for mark in ",;" if all(f"{mark}\t" in x for x in sample)), best)
    if best == ";" and scores.get(",") == scores[best] and has_a_bare_comma(sample[-1]):
        raise Question(
            f"Both commas and semicolons could separate the fields of {quote(sample[-1])}.",
            {"delimiter": "comma"},
            {"delimiter": "semicolon"},
        )
    return best


def _score(rows: list[list[str]]) -> int:
    """How many rows are split alike, if half of them are split at all, or the last two."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    is_used = widths and (2 * widths.total() >= len(rows) or len(rows[-1]) > 1 < len(rows[-2]))
    return max(widths.values()) if is_used else 0


def mixes_tabs_and_spaces(sample: list[str], by_tabs: list[list[str]]) -> bool:
    """All rows have as many words, but some have no tab: `a\tb` `b c`"""
    lacks_tabs = any(len(row) == 1 for row in by_tabs[len(sample) // 2 :])
    return lacks_tabs and all(len(line.split()) == len(sample[-1].split()) > 1 for line in sample)


def has_a_bare_comma(line: str) -> bool:
    """No space follows it in the first name, as one would in Lee, Ann: `a,b,0;1` `b,c,2;3`"""
    return '"' not in line and re.search(r",\S", line.partition(";")[0].strip()) is not None


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def split_rows(lines: list[str], delimiter: str, skip: Container[int] = ()) -> Iterator[Row]:
    """The trimmed fields of each row that has any, and does not begin on a line to skip."""
    rows = _split_words(lines, skip) if delimiter == " " else _split_cells(lines, delimiter, skip)
    return ((line, cells) for line, cells in rows if any(cells))


def _split_words(lines: list[str], skip: Container[int]) -> Iterator[Row]:
    for line, content in enumerate(lines, start=1):
        if line in skip:
            continue
        if _PLAIN.fullmatch(content):
            words = content.split()
        else:
            words = [
                re.sub(r'["\\]"', '"', quoted) or single or bare
                for quoted, single, bare in _WORD.findall(content.strip())
            ]
            if content.count('"') % 2 and any(word.startswith('"') for word in words):
                raise fault(line, "a quote is not closed, as if the file were cut short.")
        if "#" in words[2:]:
            del words[words.index("#", 2) :]
        yield line, words


def _split_cells(lines: list[str], delimiter: str, skip: Container[int]) -> Iterator[Row]:
    # Strict quoting reveals a cut, but would also refuse padding after a closing quote.
    blanks = " \t".replace(delimiter, "")
    padding = re.compile(rf'(?<=")[{blanks}]++(?={re.escape(delimiter)}|$)')
    line = 1

    def source() -> Iterator[str]:
        for number, content in enumerate(lines, start=1):
            if number in skip and number == line:  # not inside a field of several lines
                content = ""
            yield (padding.sub("", content) if '"' in content else content) + "\n"

    reader = csv.reader(source(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield line, [cell.strip().replace("\xa0", " ") for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise fault(
            line,
            f"a quote is not closed, or text follows it ({error}).",
            "Quote the whole field and double each quote inside it.",
        ) from None
