"""What the benchmarks share: the machine's description, tables, and the book's fragments."""

import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from joblib import cpu_count

from edo_lib.cli.surroundings import spell_out_what_the_terminal_lacks

FRAGMENTS = Path(__file__).resolve().parent.parent / "book" / "benchmarks"


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    match = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return match[1] if match else platform.processor() or platform.machine()


def hardware() -> str:
    """The processor, the system and the interpreter, as a phrase with no full stop."""
    return (
        f"{_processor()}, {cpu_count()} cores, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}"
    )


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table with no final newline."""
    lines = [header, ["---"] * len(header), *rows]
    cells = ([str(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def verdict(goal: str, met: bool) -> str:
    unbroken = goal.replace(" ", "\N{NO-BREAK SPACE}", 1)
    return f"{unbroken}: {'met' if met else '**missed**'}"


def show(text: str) -> None:
    spell_out_what_the_terminal_lacks()
    print(text)


def write_fragment(name: str, text: str) -> None:
    """Print `text`, and store it as book/benchmarks/NAME.md."""
    FRAGMENTS.mkdir(parents=True, exist_ok=True)
    page = text.strip().replace("1_μ", "1<sub>μ</sub>")
    (FRAGMENTS / f"{name}.md").write_text(page + "\n", encoding="utf-8")
    show(text)
