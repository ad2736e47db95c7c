"""`edo build`."""

import webbrowser
from pathlib import Path

import click

from edo_lib.errors import BuildError


@click.command("build")
@click.argument("notebooks", nargs=-1, metavar="[NOTEBOOK]...")
@click.option(
    "--profile",
    type=click.Choice(["quick", "full", "paper"]),
    default="full",
    show_default=True,
    help="How much to compute.",
)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set a notebook parameter. May be repeated.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="_build",
    show_default=True,
    help="The folder for the book.",
)
@click.option("--pdf", is_flag=True, help="Also print book.pdf, with Chrome or Chromium.")
@click.option("--open", "open_result", is_flag=True, help="Open the book, or with --pdf the PDF.")
def command(
    notebooks: tuple[str, ...],
    profile: str,
    parameters: tuple[tuple[str, str], ...],
    out: Path,
    pdf: bool,
    open_result: bool,
) -> None:
    """Execute the notebooks and render the book.

    A parameter goes to the NOTEBOOKs named, or else to every notebook that has it. The book is
    always whole, and only what has changed is executed again.

    \b
    Examples:
      edo build --profile quick --open
      edo build 03_local_optimum -p mu 6
      edo build 08_your_graph -p graph network.gml
    """
    # Imported here so that `edo --help` need not load Jupyter.
    from edo_lib.builder.pipeline import INDEX, PDF, build
    from edo_lib.builder.sources import find_sources

    try:
        build(
            find_sources(),
            out,
            profile=profile,
            notebooks=notebooks,
            overrides=dict(parameters),
            pdf=pdf,
        )
    except (BuildError, OSError) as error:
        raise click.ClickException(str(error)) from None
    results = [out.expanduser() / name for name in ([INDEX, PDF] if pdf else [INDEX])]
    click.echo(f"The book is in {' and '.join(map(click.format_filename, results))}")
    if open_result and not webbrowser.open(results[-1].resolve().as_uri()):
        click.echo("Found no browser to open it with; open that file yourself.", err=True)
