"""The `edo` command."""

import warnings
from importlib import import_module
from typing import Any

import click

from edo_lib.cli.surroundings import drop_unwanted_settings, spell_out_what_the_terminal_lacks
from edo_lib.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


class _Commands(click.Group):
    """Load each command on demand, and report warnings, bad input and Ctrl-C with no traceback."""

    def main(self, *args: Any, **options: Any) -> Any:
        spell_out_what_the_terminal_lacks()
        drop_unwanted_settings()
        return super().main(*args, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return ["build", "chapter", "solve", "sweep"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="edo-lib")
def main() -> None:
    """Build the book or one chapter, run experiments, or find diverse covers of your own graph."""
