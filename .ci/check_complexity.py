"""Fail if a function in the given folders has more branches than a reader can follow."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from radon.complexity import cc_visit_ast

MOST = 20


def excesses(folder: Path) -> Iterator[str]:
    for path in sorted(folder.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                complexity = cc_visit_ast(node)[0].complexity
                if complexity > MOST:
                    place = f"{path}:{node.lineno}: {node.name}"
                    yield f"{place} has a cyclomatic complexity of {complexity}, above {MOST}."


if __name__ == "__main__":
    sys.exit("\n".join(line for name in sys.argv[1:] for line in excesses(Path(name))) or None)
