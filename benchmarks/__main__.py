"""Run the benchmarks and rewrite their fragments of book/benchmarks.md."""

import subprocess
import sys

import click

NAMES = ("exact", "simulator", "solver")


@click.command()
@click.argument("name", type=click.Choice(NAMES), required=False)
def main(name: str | None) -> None:
    """Run one benchmark, or all. Use a machine that is otherwise idle."""
    for chosen in [name] if name else NAMES:
        # A process each, or one benchmark's peak memory would show up as the next one's.
        if status := subprocess.call([sys.executable, "-m", f"benchmarks.{chosen}"]):
            sys.exit(status)


if __name__ == "__main__":
    main()
