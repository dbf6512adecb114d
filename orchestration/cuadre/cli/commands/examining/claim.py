"""`cuadre claim` records that a claim was sent and how it was answered, and lists a month's claims."""

from datetime import datetime
from pathlib import Path

import click

from cuadre.cli.options import format_option, month_argument, run_option, warehouse_option
from cuadre.core.output import command_line, print_result, print_table, printable
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _

_EVERY_COLUMN = "from claims order by claim_number, cause"
_LISTING = """
select claim_number, sent_on, settlement_run, cause, if(is_cancelled, 'cancelled', answer), claimed_eur,
    new_eur, repaid_eur, standing_eur
from claims order by claim_number, cause
"""
_HEADINGS = (
    *(Message("claim"), Message("sent on"), Message("statement"), Message("cause"), Message("answer")),
    *(Message("asked for EUR"), Message("first claimed EUR"), Message("repaid EUR"), Message("standing EUR")),
)


@click.command(short_help=Message("Record that a claim was sent, and Red Eléctrica's answer."))
@month_argument
@click.option("--sent", is_flag=True, help=Message("Record that the run's claim was sent."))
@click.option("--reference", metavar="TEXT", help=Message("With --sent: the claim's reference."))
@click.option(
    "--accepted",
    multiple=True,
    metavar="CAUSE",
    help=Message("A cause that was accepted, or `all`. Repeatable."),
)
@click.option(
    "--rejected",
    multiple=True,
    metavar="CAUSE",
    help=Message("A cause that was rejected, or `all`. Repeatable."),
)
@click.option(
    "--cancel", is_flag=True, help=Message("Take back the last claim, if it was recorded by mistake.")
)
@click.option("--note", metavar="TEXT", help=Message("With an answer, or with --cancel: the reason given."))
@click.option(
    "--on",
    "when",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help=Message("The day. By default, today."),
)
@run_option
@format_option
@warehouse_option
def command(
    month: Month,
    sent: bool,
    reference: str | None,
    accepted: tuple[str, ...],
    rejected: tuple[str, ...],
    cancel: bool,
    note: str | None,
    when: datetime | None,
    run: str | None,
    output_format: str,
    warehouse: Path,
) -> None:
    """Record that a claim of MONTH was sent, or the answer to its causes. With no option, list its claims.

    The claim is the last that `cuadre compare --claim` wrote of the run. If it wrote none, it is the one that
    the Statement page gives. From then on, `cuadre compare` says what each later statement repays.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench import claims
    from cuadre.workbench.compare.deadline import today
    from cuadre.workbench.compare.labels import comparison_label
    from cuadre.workbench.position.sources import Sources

    store, day = Warehouse(warehouse), when.date() if when else today()
    is_answer = bool(accepted or rejected)
    if sent + is_answer + cancel > 1:
        raise UsageError(Message("record one thing at a time: --sent, the answers, or --cancel"))
    if both := sorted({*accepted} & {*rejected}):
        raise UsageError(Message("{cause} is both accepted and rejected: name it only once", cause=both[0]))
    if ((reference or run) and not sent) or (note and not (is_answer or cancel)):
        raise UsageError(
            Message("--reference and --run go with --sent, and --note with an answer or with --cancel")
        )
    if when and not (sent or is_answer or cancel):
        raise UsageError(Message("--on says when something happened: add --sent, --accepted or --rejected"))
    if not month.first_day <= day <= today():
        raise UsageError(
            Message("--on {day} is not between the start of {month} and today", day=str(day), month=month)
        )
    store.find_run(month)
    if sent:
        facts = claims.record_sending(store, month, run, day, reference).facts
        which = facts["file"] or _("the claim of run {run}", run=facts["run_id"])
        said = _(
            "Recorded {which} as claim {number}, sent on {day}.",
            which=which,
            number=facts["claim_number"],
            day=day,
        )
        click.echo(printable(said), err=True)
    elif is_answer:
        answers = dict.fromkeys(accepted, "accepted") | dict.fromkeys(rejected, "rejected")
        claims.record_answers(store, month, answers, day, note)
        if rejected:
            click.echo(
                _("After a rejection you have five working days to add evidence (P.O. 14.1 §4.3)."), err=True
            )
    elif cancel:
        number = claims.cancel_last_claim(store, month, day, note)
        click.echo(_("Claim {number} is cancelled.", number=number), err=True)
    if sent or is_answer or cancel:
        store.refresh()
    sources = Sources(store, [str(month)])
    outcomes = sources.compare_now()
    for problem in (*sources.damage.values(), *(each for each in outcomes.values() if isinstance(each, str))):
        click.echo(printable(_("What is repaid may be out of date. {problem}", problem=problem)), err=True)
    with sources.connect(outcomes) as connection:
        if output_format != "table":
            print_result(connection.execute(_EVERY_COLUMN), output_format)
        elif rows := connection.execute(_LISTING).fetchall():
            cells = [(*row[:4], row[4] and comparison_label("answer", row[4]), *row[5:]) for row in rows]
            print_table(_HEADINGS, cells, thousands=True)
        else:
            recording = command_line("claim", month, "--sent", warehouse=warehouse)
            click.echo(
                _(
                    "No claim of {month} is recorded as sent. When you send one, run: {command}",
                    month=month,
                    command=recording,
                )
            )
