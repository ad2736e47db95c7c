"""What `edo build` and `edo chapter` have in common."""

import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from edo_lib.errors import BuildError

profile_option = click.option(
    "--profile",
    type=click.Choice(["quick", "full", "paper"]),
    default="full",
    show_default=True,
    help="How much to compute.",
)
parameter_option = click.option(
    "-p",
    "--parameter",
    "parameters",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set a notebook parameter. May be repeated.",
)
out_option = click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="_build",
    show_default=True,
    help="The folder for the book, the single chapters and their cache.",
)


@contextmanager
def reporting_failures() -> Iterator[None]:
    try:
        yield
    except (BuildError, OSError) as error:
        raise click.ClickException(str(error)) from None


def open_in_browser(path: Path) -> None:
    if not webbrowser.open(path.resolve().as_uri()):
        click.echo("Found no browser to open it with; open that file yourself.", err=True)
