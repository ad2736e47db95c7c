"""Writing MyST, and rewriting it outside its code."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

CODE = re.compile(
    r"^(?P<head> *(?P<fence>`{3,}|~{3,})(?P<info>[^`\n]*)\n)(?P<body>.*?)(?P<tail>^ *(?P=fence))"
    r"|\\[\\`]"
    r"|(?P<ticks>`+)[^`](?:(?!\n\n).)*?(?<!`)(?P=ticks)(?!`)",
    re.MULTILINE | re.DOTALL,
)
TITLE = re.compile(r"^# .*$", re.MULTILINE)
FRONT_PAGE = "index"
PRINT_ONLY = "edo-print-only"


def paragraphs(parts: Iterable[str]) -> str:
    return "\n\n".join(part for part in parts if part)


def directive(
    name: str, argument: str = "", body: str = "", options: Mapping[str, str] | None = None
) -> str:
    """A directive whose fence nothing in its body can close."""
    fence = "~" * max([3, *(len(run) + 1 for run in re.findall("~+", body))])
    head = f"{fence}{{{name}}} {' '.join(argument.splitlines())}".rstrip()
    settings = [f":{key}: {value}" for key, value in (options or {}).items()]
    return "\n".join([head, *settings, "", body, fence])


def box(classes: str, body: str) -> str:
    return directive("div", classes, body)


def folded(summary: str, classes: str, body: str) -> str:
    return f'<details class="{classes}"><summary>{summary}</summary>\n\n{body}\n\n</details>'


def with_download(page: str, link: str) -> str:
    """The page with a link to a file below its title."""
    offer = box("edo-downloads edo-offer", link)
    return TITLE.sub(lambda title: f"{title[0]}\n\n{offer}\n", page, count=1)


def pipe_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def outside_code(text: str, rewrite: Callable[[str], str]) -> str:
    """Rewrite the prose, that in directives too, and leave code as it is.

    >>> outside_code("a `b` c", str.upper)
    'A `b` C'
    """
    parts, position = [], 0
    for code in CODE.finditer(text):
        parts.append(rewrite(text[position : code.start()]))
        if (code["info"] or "").startswith("{") and not code["info"].startswith("{code"):
            parts += [code["head"], outside_code(code["body"], rewrite), code["tail"]]
        else:
            parts.append(code[0])
        position = code.end()
    return "".join(parts) + rewrite(text[position:])
