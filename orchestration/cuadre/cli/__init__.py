"""The `cuadre` command line."""

import gc
import importlib
import pkgutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cuadre import __version__
from cuadre.cli import commands
from cuadre.cli.help import translated_copy
from cuadre.cli.language import choose_language, click_speaking, language_option
from cuadre.core.os_errors import described
from cuadre.core.output import prepare_streams, print_refusal
from cuadre.core.progress import progress_shown
from cuadre.errors import CuadreError, UsageError
from cuadre.language import language
from cuadre.messages import Message, _

_INTERRUPTED = 130
_WRONG_PLACE = (FileExistsError, NotADirectoryError, PermissionError)
_HEADINGS = {
    "preparing": Message("Prepare a month"),
    "settling": Message("Settle it"),
    "examining": Message("Examine the result"),
}


def _commands_in(folder: str) -> list[str]:
    return [module.name for module in pkgutil.iter_modules([str(Path(commands.__path__[0], folder))])]


def _load(folder: str, name: str) -> click.Command:
    # click words some things as they are declared, and a module outlives the language of one call.
    with click_speaking("en"):
        command: click.Command = importlib.import_module(f"{commands.__name__}.{folder}.{name}").command
    if all("--lang" not in parameter.opts for parameter in command.params):
        language_option(command)
    return translated_copy(command)


class _LazyGroup(click.Group):
    """Imports a command's module only when it is called, which keeps start-up short."""

    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        choose_language(sys.argv[1:] if args is None else args)
        with click_speaking(language()):
            return click.Group.main(translated_copy(self), args, *others, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(name for folder in _HEADINGS for name in _commands_in(folder))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        folder = next((folder for folder in _HEADINGS if cmd_name in _commands_in(folder)), None)
        return _load(folder, cmd_name) if folder else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for folder, heading in _HEADINGS.items():
            with formatter.section(heading.translated()):
                formatter.write_dl(
                    [(name, _load(folder, name).get_short_help_str(100)) for name in _commands_in(folder)]
                )

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo(_("Interrupted."), err=True)
            ctx.exit(_INTERRUPTED)


@click.group(cls=_LazyGroup)
@click.version_option(__version__, prog_name="cuadre")
@language_option
@click.pass_context
def cuadre(context: click.Context) -> None:
    """Settle the adjustment services of Spain's electricity system, and show why."""
    context.with_resource(progress_shown())


def main() -> None:
    prepare_streams()
    try:
        cuadre(prog_name="cuadre")
    except CuadreError as error:
        print_refusal(error.message)
        sys.exit(error.exit_code)
    except OSError as error:
        print_refusal(described(error))
        sys.exit(UsageError.exit_code if isinstance(error, _WRONG_PLACE) else CuadreError.exit_code)
    finally:
        gc.freeze()  # collecting Dagster's objects on the way out takes a second
