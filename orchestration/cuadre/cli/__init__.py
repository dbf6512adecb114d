"""The `cuadre` command line."""

import importlib
import pkgutil
import sys

import click

from cuadre import __version__
from cuadre.cli import commands
from cuadre.errors import CuadreError


class _LazyGroup(click.Group):
    """Imports a command's module only when it is called, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_LazyGroup)
@click.version_option(__version__, prog_name="cuadre")
def cuadre() -> None:
    """Settle the adjustment services of Spain's electricity system, and show why."""


def main() -> None:
    try:
        cuadre(prog_name="cuadre")
    except CuadreError as error:
        click.echo(str(error), err=True)
        sys.exit(error.exit_code)
