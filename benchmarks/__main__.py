"""Run the benchmarks and rewrite their fragments of book/benchmarks.md."""

from importlib import import_module

import click

NAMES = ("simulator", "solver")


@click.command()
@click.argument("name", type=click.Choice(NAMES), required=False)
def main(name: str | None) -> None:
    """Run one benchmark, or both. Use a machine that is otherwise idle."""
    for chosen in [name] if name else NAMES:
        import_module(f"benchmarks.{chosen}").main()


if __name__ == "__main__":
    main()
