"""The Python examples of the manual run, and give the numbers in their comments."""

import ast
import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["README.md", "book/variation.md"])
def test_each_number_in_a_comment_is_computed(page):
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text("utf-8"), re.DOTALL)
    source, names, shown, computed = "".join(blocks), {}, [], []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Expr):
            shown.append(source.splitlines()[statement.end_lineno - 1].partition("  # ")[2])
            digits = len(shown[-1].partition(".")[2])
            computed.append(f"{eval(ast.unparse(statement), names):.{digits}f}")
        else:
            exec(ast.unparse(statement), names)
    assert shown
    assert computed == shown
