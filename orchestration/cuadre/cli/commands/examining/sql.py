"""`cuadre sql` runs a read-only query on the warehouse."""

import sys
from pathlib import Path

import click

from cuadre.cli.options import format_option, warehouse_option
from cuadre.core.output import print_result, print_rows
from cuadre.errors import UsageError
from cuadre.messages import Message, joined


@click.command(short_help="Query the warehouse, read-only.")
@click.argument("query", required=False)
@warehouse_option
@format_option
@click.option("--list", "list_queries", is_flag=True, help="List the ready-made queries.")
def command(query: str | None, warehouse: Path, output_format: str, list_queries: bool) -> None:
    """Query the warehouse, read-only.

    QUERY is DuckDB SQL, the name of a ready-made query, a .sql file, or - for standard input.
    "show tables" lists the views.
    """
    import duckdb

    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.queries import run_read_only
    from cuadre.warehouse.view_files import named_queries

    if list_queries or query is None:
        rows = [(name, Message(file.question)) for name, file in named_queries().items()]
        print_rows([Message("query"), Message("description")], rows, output_format)
        return
    text = _sql_of(query, {name: file.sql for name, file in named_queries().items()})
    store = Warehouse(warehouse)
    with store.connect(text) as connection:
        try:
            print_result(run_read_only(connection, text), output_format)
        except duckdb.Error as error:
            if damage := store.damage_quoted(str(error)):
                raise UsageError(joined("\n", damage)) from error
            raise UsageError(Message("DuckDB cannot run the query: {error}", error=error)) from error


def _sql_of(query: str, named: dict[str, str]) -> str:
    if query == "-":
        return sys.stdin.read()
    if query.endswith(".sql") and Path(query).is_file():
        try:
            return Path(query).read_text(encoding="utf-8-sig")
        except UnicodeDecodeError as error:
            raise UsageError(Message("{file} is not UTF-8 text: save it as UTF-8", file=query)) from error
    name = query.removesuffix(".sql")
    if name in named:
        return named[name]
    if name != query and len(query.split()) == 1:
        raise UsageError(
            Message(
                "there is no file {file}, nor such a ready-made query: cuadre sql --list shows them",
                file=query,
            )
        )
    if name.isidentifier():
        raise UsageError(
            Message(
                "there is no ready-made query {name!r}: cuadre sql --list shows them. "
                'To read a view, write: cuadre sql "from {name}"',
                name=name,
            )
        )
    return query
