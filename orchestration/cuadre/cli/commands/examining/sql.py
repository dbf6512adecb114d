"""`cuadre sql` runs a read-only query on the warehouse."""

import sys
from pathlib import Path

import click

from cuadre.cli.options import format_option, warehouse_option
from cuadre.core.output import print_result, print_rows
from cuadre.errors import UsageError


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
        rows = [(name, file.description.partition("?")[0] + "?") for name, file in named_queries().items()]
        print_rows(["query", "description"], rows, output_format)
        return
    text = _sql_of(query, {name: file.sql for name, file in named_queries().items()})
    with Warehouse(warehouse).connect(text) as connection:
        try:
            print_result(run_read_only(connection, text), output_format)
        except duckdb.Error as error:
            raise UsageError(str(error)) from error


def _sql_of(query: str, named: dict[str, str]) -> str:
    if query == "-":
        return sys.stdin.read()
    if query.endswith(".sql") and Path(query).is_file():
        try:
            return Path(query).read_text(encoding="utf-8-sig")
        except UnicodeDecodeError as error:
            raise UsageError(f"{query} is not UTF-8 text: save it as UTF-8") from error
    name = query.removesuffix(".sql")
    if name in named:
        return named[name]
    if name != query and len(query.split()) == 1:
        raise UsageError(
            f"there is no file {query}, nor such a ready-made query: cuadre sql --list shows them"
        )
    if name.isidentifier():
        raise UsageError(
            f"there is no ready-made query {name!r}: cuadre sql --list shows them. "
            f'To read a view, write: cuadre sql "from {name}"'
        )
    return query
