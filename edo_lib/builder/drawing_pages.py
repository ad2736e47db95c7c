"""Pages that show the code which draws the figures, so that a link to it works offline."""

import ast
from collections.abc import Iterable, Iterator

from edo_lib.builder.files import LIBRARY
from edo_lib.builder.markup import directive, paragraphs

DRAWING_PACKAGES = ("edo_lib.figures.", "edo_lib.presentation.")
# Reached from a figure, and so in neither the contents nor the search.
FRONT_MATTER = "---\norphan: true\nnosearch: true\n---"


def label(module: str, function: str = "") -> str:
    return f"source-{module}-{function}".rstrip("-").replace(".", "-")


def drawing_pages(modules: Iterable[str]) -> Iterator[tuple[str, bytes]]:
    """The path and content of a page for each module, and for the drawing code that it imports."""
    found = sorted(set(modules))
    for module in found:
        source = LIBRARY.parent.joinpath(_path(module)).read_text("utf-8")
        used = _drawing_imports(source)
        found += [other for other in used if other not in found]
        yield f"source/{module.replace('.', '-')}.md", _page(module, source, used).encode()


def _path(module: str) -> str:
    return f"{module.replace('.', '/')}.py"


def _drawing_imports(source: str) -> list[str]:
    modules = [node.module for node in ast.parse(source).body if isinstance(node, ast.ImportFrom)]
    drawing = [module for module in modules if module and module.startswith(DRAWING_PACKAGES)]
    return [module for module in drawing if LIBRARY.parent.joinpath(_path(module)).is_file()]


def _first_line(function: ast.FunctionDef) -> int:
    return function.decorator_list[0].lineno if function.decorator_list else function.lineno


def _page(module: str, source: str, used: list[str]) -> str:
    """The whole file, with a heading before each function."""
    lines = source.splitlines()
    functions = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    starts = [_first_line(function) - 1 for function in functions]
    headings = [f"({label(module, node.name)})=\n## `{node.name}`" for node in functions]
    links = ", ".join(f"{{ref}}`{_path(other)} <{label(other)}>`" for other in used)
    uses = f" It uses {links}." if used else ""
    parts = [
        FRONT_MATTER,
        f"({label(module)})=\n# Drawing code",
        f"This is `{_path(module)}`.{uses}",
    ]
    for heading, start, end in zip(["", *headings], [0, *starts], [*starts, None], strict=True):
        parts += [heading, directive("code-block", "python", "\n".join(lines[start:end]).strip())]
    return paragraphs(parts)
