"""The page on views and queries, from their opening comments."""

from cuadre.warehouse.view_files import named_queries, published_views
from cuadre.warehouse.views import connect_in_memory, create_views
from tools.reference.markdown import markdown_table

_INTRODUCTION = """\
# Views and ready-made queries

<!-- Written by `python -m tools.generate` from the headers in sql/ and from sql/columns.toml. -->

`cuadre sql` and any DuckDB client that opens `warehouse/cuadre.duckdb` see these views. The database holds
the same descriptions: `select column_name, comment from duckdb_columns() where table_name = 'ledger'`.

## Queries

Run one by name, as in `cuadre sql mer_use`, or paste its file from [sql/queries](../../sql/queries) into a
client.
"""


def views_page() -> str:
    queries = [(f"`{name}`", query.description) for name, query in named_queries().items()]
    parts = [_INTRODUCTION, markdown_table(("query", "answers"), queries) + "\n", "## Views\n"]
    parts.append(" · ".join(f"[{name}](#{name})" for name in published_views()) + "\n")
    with connect_in_memory() as connection:
        if not create_views(connection, [], set()):
            raise RuntimeError("a view does not open without runs: is sql/stored.toml current?")
        for name, view in published_views().items():
            relation = connection.view(name)
            columns = [
                (f"`{column}`", str(kind).lower(), view.describe(column) or "")
                for column, kind in zip(relation.columns, relation.types, strict=True)
            ]
            parts += [
                f"### {name}\n\n{view.description}\n",
                markdown_table(("column", "type", "description"), columns) + "\n",
            ]
    return "\n".join(parts)
