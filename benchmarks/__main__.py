"""Run the benchmarks, and rewrite the tables that book/benchmarks.md includes."""

import subprocess
import sys

import click

NAMES = ("exact", "simulator", "live", "solver")


@click.command()
@click.argument("name", type=click.Choice(NAMES), required=False)
def main(name: str | None) -> None:
    """Run one benchmark, or all. Use a machine that is otherwise idle."""
    modules = [name] if name else NAMES
    for module in modules:
        # Each has its own process, or one benchmark's peak memory would show up as the next one's.
        exit_code = subprocess.call([sys.executable, "-m", f"benchmarks.{module}"])
        if exit_code != 0:
            sys.exit(exit_code)


if __name__ == "__main__":
    main()
