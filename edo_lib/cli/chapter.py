"""`edo chapter`."""

from pathlib import Path

import click

from edo_lib.cli.building import (
    open_in_browser,
    out_option,
    parameter_option,
    profile_option,
    reporting_failures,
)


@click.command("chapter", no_args_is_help=True)
@click.argument("notebook")
@parameter_option
@profile_option
@out_option
@click.option("--open", "open_result", is_flag=True, help="Open the chapter's page.")
def command(
    notebook: str,
    parameters: tuple[tuple[str, str], ...],
    profile: str,
    out: Path,
    open_result: bool,
) -> None:
    """Execute one notebook, and write its figures, tables and page.

    NOTEBOOK is a chapter's name or number. The files go to chapters/NOTEBOOK in the --out folder,
    so a book that was built there stays as it is.

    \b
    Examples:
      edo chapter 03_local_optimum -p mu 6 --open
      edo chapter 8 -p graph network.gml
      make chapter ARGS="3 -p mu 6"
    """
    # Imported here so that `edo --help` need not load Jupyter.
    from edo_lib.builder.pipeline import build_chapter
    from edo_lib.builder.sources import find_sources

    with reporting_failures():
        folder = build_chapter(
            find_sources(), out, notebook, profile=profile, overrides=dict(parameters)
        )
    results = {
        "Page": folder / "html" / "notebooks" / f"{folder.name}.html",
        "Figures": folder / "figures",
        "Tables": folder / "tables",
        "Notebook": folder / f"{folder.name}.ipynb",
    }
    for kind, path in results.items():
        if path.exists():
            click.echo(f"{kind + ':':<10}{click.format_filename(path)}")
    if open_result:
        open_in_browser(results["Page"])
