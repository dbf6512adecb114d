"""The page on the commands, from their own help."""

import click

from cuadre.cli import cuadre
from cuadre.language import speaking

_OPENING = """\
# Commands

<!-- Written by `python -m tools.generate` from each command's help. -->

Progress and errors go to standard error, and results go to standard output. Both are UTF-8 when redirected.

Every command speaks English or Spanish. `--lang` chooses, or else the variable `CUADRE_LANG`, or else the
system's locale. `--format csv`, `--format json` and the exit codes are the same in both languages.

| exit code | meaning |
|---|---|
| 0 | The command did its work. A settlement may still have findings. |
| 1 | `verify` or `compare` found a difference, a run is damaged, the disk is full, or Cuadre has a fault. |
| 2 | The call is wrong, or an input cannot be read. Nothing is published. |
| 3 | Some line cannot be priced. Nothing is published, unless you add `--provisional`. |
| 130 | You interrupted the command. |
"""


def commands_page() -> str:
    root = click.Context(cuadre, info_name="cuadre", terminal_width=100)
    parts = [_OPENING]
    for name in cuadre.list_commands(root):
        with speaking("en"):
            command = cuadre.get_command(root, name)
        assert command is not None
        parts.append(f"## {name}\n\n```text\n{command.get_help(click.Context(command, root, name))}\n```\n")
    return "\n".join(parts)
