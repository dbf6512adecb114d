"""Made-up statements in the form in which Red Eléctrica's files are stored."""

from tests.workbench.support import MONTH, call, line

HEADER = "component,segment,entry_code,unit,date,period,minutes,quantity,price,amount_eur,settlement_run"
UNITS = "unit,kind,participant\nGEN1,generation,ACME\nSHOP,demand,ACME"


def row(component, unit, period, quantity, amount, segment="SEG", code="E", minutes=60, day=10, run="C2"):
    return f"{component},{segment},{code},{unit},2024-10-{day},{period},{minutes},{quantity},,{amount},{run}"


def statement(*rows):
    return "\n".join([HEADER, *rows])


def imbalance(period, quantity, price="100", **columns):
    amount = f"{int(quantity) * int(price)}.00"
    names = {"unit": "ACME", "service": "imbalance", "component": "imbalance"}
    return line(f"dsv{period}", amount, quantity, price, period, **names | columns)


def shown(warehouse, table, *arguments, expect=1):
    return call(warehouse, "compare", MONTH, *arguments, "--show", table, "--format", "json", expect=expect)
