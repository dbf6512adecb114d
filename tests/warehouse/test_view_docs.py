"""Every published view and column is described, in the database and in the docs."""

from cuadre.warehouse import Warehouse
from cuadre.warehouse.view_files import published_views
from tools.reference.views import views_page


def test_the_database_describes_every_view_and_column_as_the_page_does(demo_warehouse):
    published = "where schema_name = 'main' and not internal"
    with Warehouse(demo_warehouse).connect() as connection:
        views = dict(connection.sql(f"select view_name, comment from duckdb_views() {published}").fetchall())
        columns = connection.sql(
            f"select table_name, column_name, comment from duckdb_columns() {published}"
        ).fetchall()
    assert views.keys() == published_views().keys() == {view for view, _, _ in columns}
    assert [view for view, comment in views.items() if not comment] == []
    assert [(view, column) for view, column, comment in columns if not comment] == []
    sections = dict(part.split("\n", 1) for part in views_page().split("\n### ")[1:])
    for view, column, comment in columns:
        assert f"| `{column}` |" in sections[view]
        assert comment in sections[view].replace(r"\|", "|")
