"""Which of two statements counts."""

import pytest

HEADER = "component,unit,date,period,minutes,amount_eur"
PAYMENT, PENALTY = "redispatch,A,2024-04-01,1,60,3500", "redispatch_non_delivery,A,2024-04-02,1,60,-400"


def table(*rows, run=None):
    return "\n".join(
        [HEADER + (",settlement_run" if run else ""), *(row + (f",{run}" if run else "") for row in rows)]
    )


@pytest.mark.parametrize(
    ("earlier", "later", "runs"),
    [
        ("liquidación.csv", "liquidación_v2.csv", (None, None)),
        ("liquidación C2.csv", "liquidación A3.csv", (None, None)),
        ("c2/liquidación.csv", "c3/liquidación.csv", (None, None)),
        ("liquidación_C2_v2.csv", "liquidación_C3.csv", (None, None)),
        ("liquidación b.csv", "liquidación a.csv", ("A2", "C2")),
    ],
)
def test_a_later_statement_replaces_an_earlier_one_whole(inputs, earlier, later, runs):
    inputs.write(earlier, table(PAYMENT.replace("3500", "3400"), PENALTY, run=runs[0]))
    inputs.write(later, table(PAYMENT, run=runs[1])).load()
    assert inputs.rows("statement", "amount_eur", "source_file") == [f"3500.00 {later}"]
    assert [finding[1:] for finding in inputs.findings()] == [("file_superseded", earlier)]


def test_statements_of_other_units_or_of_other_days_all_count(inputs):
    inputs.write("liquidación C2 1.csv", table(PAYMENT)).write("liquidación C2 2.csv", table(PENALTY))
    inputs.write("liquidación C3.csv", table(PAYMENT.replace(",A,", ",B,"))).load()
    assert inputs.rows("statement", "unit", "amount_eur") == ["A -400.00", "A 3500.00", "B 3500.00"]


def test_two_that_overlap_and_differ_are_refused_if_nothing_says_which_is_later(inputs):
    inputs.write("liquidación.csv", table(PAYMENT, PENALTY.replace("04-02", "04-01")))
    refusal = inputs.write("liquidación corregida.csv", table(PAYMENT)).refusal()
    assert "liquidación corregida.csv repeats some of its entries and lacks others" in refusal
