"""Which models can be skipped. `a` is empty and `b` is not; DuckDB itself says what each query gives."""

import duckdb
import pytest

from cuadre.pricing.emptiness import EmptinessReader, holds

SURE_TO_BE_EMPTY = [
    "from main.a",
    "from main.b join main.a using (k)",
    "from main.b, main.a",
    "from main.a left join main.b using (k)",
    "from main.b semi join main.a using (k)",
    "from main.b asof join main.a on b.k >= a.k",
    "from main.a, unnest([1, 2])",
    "from main.b where k > 0 and k in (select k from main.a)",
    "from main.b where exists (from main.a)",
    "with b as (from main.a) select k, sum(k) from b group by all",
    "select sum(k) over () from main.a",
    "select k, (select max(b.k) from main.b) from main.a",
    "select sum(k) from main.a group by k % 2",
    "from main.a union all by name from (from main.a)",
    "from main.a except from main.b",
    "from main.a union all by name select 1 as other where false",
]
WITH_ROWS = [
    "from main.b left join main.a using (k)",
    "from main.a right join main.b using (k)",
    "from main.a full join main.b using (k)",
    "from main.b anti join main.a using (k)",
    "from main.b asof left join main.a on b.k >= a.k",
    "from main.a positional join main.b",
    "from main.b where k not in (select k from main.a)",
    "from main.b where not exists (from main.a)",
    "from main.b where k > 0 or exists (from main.a)",
    "from main.b where k > all (select k from main.a)",
    "from main.b where exists (select max(k) from main.a)",
    "select count(*) from main.a",
    "select coalesce(SUM(k), 0) from main.a",
    "select geomean(k) from main.a",
    "select 'x', sum(k) from main.a group by all",
    "select 1 as one, one, sum(k) from main.a group by all",
    "select k, count(*) from main.a group by rollup (k)",
    "select 1 from main.a having true",
    "from main.a union all from main.b",
    "from main.a union all select 1 where true",
    "from main.a union all select count(*) from main.b where false",
    "with a as (from main.b) from a",
    "with recursive r as (select 1 as k union all select k from r join main.a using (k)) from r",
    "select (select k from main.a)",
    "select (select count(a.k)) from main.a",
]


@pytest.fixture(scope="module")
def judge():
    connection = duckdb.connect()
    connection.execute("create table a (k int); create table b as select 1 as k")
    reader = EmptinessReader(connection)
    return lambda sql: (holds(reader.empty_when(sql), {"main.a"}), not connection.sql(sql).fetchall())


@pytest.mark.parametrize("sql", SURE_TO_BE_EMPTY)
def test_a_query_that_needs_an_empty_table_is_skipped(judge, sql):
    assert judge(sql) == (True, True)


@pytest.mark.parametrize("sql", WITH_ROWS)
def test_a_query_that_has_rows_is_never_skipped(judge, sql):
    assert judge(sql) == (False, False)
