"""The `edo` command."""

from typing import Any

import click

from edo_lib.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


class _PlainErrors(click.Group):
    """Report bad input and Ctrl-C in a line, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_PlainErrors, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="edo-lib")
def main() -> None:
    """Build the book, run experiments, or find diverse covers of your own graph."""
