"""`edo build`."""

from pathlib import Path

import click

from edo_lib.cli.building import (
    open_in_browser,
    out_option,
    parameter_option,
    profile_option,
    reporting_failures,
)


@click.command("build")
@click.argument("notebooks", nargs=-1, metavar="[NOTEBOOK]...")
@profile_option
@parameter_option
@out_option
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
    always whole, and only what has changed is executed again. To run one notebook alone,
    use `edo chapter`.

    \b
    Examples:
      edo build --profile quick --open
      edo build 03_local_optimum -p mu 6
      edo build 08_your_graph -p graph network.gml
    """
    # Imported here so that `edo --help` need not load Jupyter.
    from edo_lib.builder.pipeline import INDEX, PDF, build
    from edo_lib.builder.sources import find_sources

    with reporting_failures():
        build(
            find_sources(),
            out,
            profile=profile,
            notebooks=notebooks,
            overrides=dict(parameters),
            pdf=pdf,
        )
    results = [out.expanduser() / name for name in ([INDEX, PDF] if pdf else [INDEX])]
    click.echo(f"The book is in {' and '.join(map(click.format_filename, results))}")
    if open_result:
        open_in_browser(results[-1])
