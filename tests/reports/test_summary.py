"""What `cuadre settle` prints of a run's findings."""

from cuadre.cli.summary import print_summary
from cuadre.settlement.request import Outcome
from tests.reports.support import line, publish_run


def test_every_kind_of_finding_is_listed_and_opposite_amounts_do_not_cancel(tmp_path, capsys):
    findings = [{"severity": "warning", "check_id": f"kind_{number}"} for number in range(30)]
    findings += [{"severity": "info", "check_id": "costly", "amount_eur": euros} for euros in ("900", "-900")]
    run = publish_run(tmp_path, [line("a", "1.00")], results={"findings": findings, "coverage": []})
    print_summary(Outcome(run, reused=False), tmp_path)
    assert ["costly", "info", "2", "1,800.00"] in map(str.split, capsys.readouterr().out.splitlines())
