"""The `cuadre` command line."""

import gc
import importlib
import io
import pkgutil
import sys

import click

from cuadre import __version__
from cuadre.cli import commands
from cuadre.core.output import printable
from cuadre.core.progress import progress_shown
from cuadre.errors import CuadreError, UsageError

_INTERRUPTED = 130
_WRONG_PLACE = (FileExistsError, NotADirectoryError, PermissionError)


class _LazyGroup(click.Group):
    """Imports a command's module only when it is called, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(_INTERRUPTED)


@click.group(cls=_LazyGroup)
@click.version_option(__version__, prog_name="cuadre")
@click.pass_context
def cuadre(context: click.Context) -> None:
    """Settle the adjustment services of Spain's electricity system, and show why."""
    context.with_resource(progress_shown())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal that lacks a character must not stop the command.
            stream.reconfigure(errors="backslashreplace")
    try:
        cuadre(prog_name="cuadre")
    except CuadreError as error:
        click.echo("\n".join(map(printable, str(error).split("\n"))), err=True)
        sys.exit(error.exit_code)
    except OSError as error:
        click.echo(f"{error.filename}: {error.strerror}" if error.filename else str(error), err=True)
        sys.exit(UsageError.exit_code if isinstance(error, _WRONG_PLACE) else CuadreError.exit_code)
    finally:
        gc.freeze()  # collecting Dagster's objects on the way out takes a second
