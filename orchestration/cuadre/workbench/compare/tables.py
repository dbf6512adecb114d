"""The tables of a comparison, as queries. Their names are the choices of `cuadre compare --show`."""

from cuadre.workbench.compare.concepts import UNKNOWN

CLASSES = ("quantity", "price", "rounding", "missing", "extra", "amount", "gap")
PARTS = ("agree", "differ", "assumed", "not_settled", "unknown_segment", "not_selected", "total")

# The first four parts are always shown. The total is summed from the statement, not from the parts.
_PARTS = f"""
with sums as (
    select
        part,
        count(statement_eur) + count(*) filter (where statement_eur is null and reason is null) as items,
        count(*) filter (where class != 'gap') as differences,
        sum(statement_eur) as statement_eur,
        sum(ledger_eur) filter (where reason is null) as ledger_eur,
        sum(difference_eur) as difference_eur
    from compared group by part
    union all by name
    select 'not_selected' as part, count(*) as items, 0 as differences, sum(amount_eur) as statement_eur
    from statement where not is_selected having count(*) > 0
),
listed as (
    select part, coalesce(items, 0) as items, coalesce(differences, 0) as differences,
        coalesce(statement_eur, 0.00) as statement_eur, ledger_eur, difference_eur
    from sums full join (select unnest({list(PARTS[:4])}) as part) using (part)
)
from (
    from listed
    union all
    select 'total', sum(items)::bigint, sum(differences)::bigint, (select sum(amount_eur) from statement),
        null, sum(difference_eur)
    from listed
)
order by list_position({list(PARTS)}, part)
"""

# The statement's rows in segments that Cuadre does not know, with the key under which each is listed.
UNKNOWN_ROWS = f"""
select *, coalesce(proposals.setting_key, concept) as shown_key
from statement
left join (select setting_key from proposals) as proposals
    on proposals.setting_key = concept || '/' || entry_code
where component = '{UNKNOWN}'
"""
_SEGMENTS = f"""
with keyed as ({UNKNOWN_ROWS}),
sums as (
    select shown_key as setting_key, concept, count(*) as entries, sum(amount_eur) as statement_eur
    from keyed group by all
)
select
    setting_key as segment, entries, statement_eur, candidate as proposed_component, hours, matched_hours,
    same_amount_hours, (select min(description) from segments where segment = sums.concept) as description
from sums left join proposals using (setting_key)
order by abs(statement_eur) desc, segment
"""

# The one row of figures behind the verdict and its notes.
OUTCOME = """
with of_causes as (
    select
        count(*) as causes,
        count(*) filter (where treatment in ('claimed', 'included')) as claimed,
        coalesce(sum(claimed_eur), 0.00) as claimed_eur,
        count(*) filter (where treatment = 'included') as included,
        sum(stake_eur) filter (where treatment = 'included') as included_eur,
        count(*) filter (where treatment = 'excluded') as excluded,
        sum(stake_eur) filter (where treatment = 'excluded') as excluded_eur,
        count(*) filter (where treatment = 'owed') as owed,
        -sum(stake_eur) filter (where treatment = 'owed') as owed_eur,
        count(*) filter (where verdict = 'open' and treatment != 'included') as open,
        (select bar from options) as bar
    from causes
)
from of_causes cross join (select
    count(*) filter (where reason is null or class = 'gap') as items,
    count(distinct unit) filter (where reason is null or class = 'gap') as units,
    count(class) as differences,
    count(class) - count(difference_eur) filter (where class is not null) as gaps,
    sum(difference_eur) filter (where class is not null) as net_eur,
    count(*) filter (where class is not null and part = 'assumed') as assumed,
    sum(difference_eur) filter (where class is not null and part = 'assumed') as assumed_eur,
    count(*) filter (where class is null and difference_eur != 0) as tolerated,
    sum(difference_eur) filter (where class is null) as tolerated_eur,
    count(*) filter (where class = 'missing' and delivery_date not in (select delivery_date from stated_days))
        as on_absent_days,
    count(*) filter (where class = 'missing' and component not in (select component from statement))
        as of_absent_components,
    count(*) filter (where reason = 'day_not_stated') as day_not_stated,
    count(*) filter (where reason = 'awaits_segment') as awaits_segment,
    sum(ledger_eur) filter (where reason = 'awaits_segment') as awaits_segment_eur
from compared)
"""

TABLES = {
    "parts": _PARTS,
    "causes": """
        select cause, kind, component, unit, from_utc, to_utc, differences, difference_eur, assumed_eur,
            verdict, treatment, stake_eur, claimed_eur, doubt, input_table, assumption
        from causes order by cause_number
    """,
    "classes": """
        select
            class,
            count(*) as differences,
            sum(difference_eur) filter (where difference_eur > 0) as underpaid_eur,
            sum(difference_eur) filter (where difference_eur < 0) as overpaid_eur,
            sum(difference_eur) as net_eur
        from differences group by class order by sum(abs(difference_eur)) desc nulls first, class
    """,
    "differences": """
        select rank, class, component, unit, delivery_date, period, minutes, difference_eur, ledger_eur,
            statement_eur, ledger_quantity, statement_quantity, ledger_price, statement_price, line_ids,
            source_file, source_row, cause, assumptions, verdict, claimed_eur, doubt
        from differences order by rank
    """,
    "assumptions": """
        with lines as (
            select component, unit, slot_utc as start_utc, amount_eur, unnest(assumptions) as text
            from entries where assumptions is not null
        ),
        items as (
            select text, count(*) as lines, sum(abs(amount_eur)) as resting_eur,
                any_value(difference_eur) as apart
            from lines inner join compared using (component, unit, start_utc)
            where part = 'assumed' group by text, component, unit, start_utc
        )
        select text as assumption, sum(lines)::bigint as lines, sum(resting_eur) as resting_eur,
            sum(apart) as difference_eur, input_table, remedy
        from items left join run_assumptions using (text)
        group by all order by resting_eur desc, assumption
    """,
    "not_settled": """
        select component, reason, count(*) as items, sum(statement_eur) as statement_eur,
            (select min(description) from segments where segment = compared.component) as description
        from compared where part = 'not_settled' and statement_eur is not null
        group by component, reason order by abs(sum(statement_eur)) desc, component, reason
    """,
    "segments": _SEGMENTS,
    "claims": """
        select * exclude (month, is_cancelled)
        from followed_claims
        left join (select claim_number, cause, not_compared_eur from main.claim_progress)
            using (claim_number, cause)
        order by claim_number, cause
    """,
    "follow_up": """
        select * exclude (status_order, claimed_items) from follow_up
        order by status_order, abs(coalesce(earlier_difference_eur, difference_eur)) desc, delivery_date,
            period, unit, component
    """,
}
