-- Gives each cause its verdict, and each difference the part of it that the claim holds. A cause is claimed whole or
-- not at all: one difference in doubt leaves it open, and its entries count in both directions.

create or replace table causes as
with sums as (
    select
        cause_id,
        subject.kind,
        subject.component,
        subject.unit,
        is_proved,
        min(start_utc) filter (where is_selected) as from_utc,
        max(start_utc + to_minutes(minutes)) filter (where is_selected) as to_utc,
        count(*) filter (where is_selected) as differences,
        coalesce(sum(statement_eur) filter (where is_selected), 0) as statement_eur,
        sum(difference_eur) filter (where is_selected) as difference_eur,
        sum(stake_eur) filter (where is_selected) as stake_eur,
        sum(abs(stake_eur)) filter (where is_selected) as size_eur,
        sum(difference_eur) filter (where is_selected and part = 'assumed') as assumed_eur,
        bool_and(is_selected) as is_whole,
        first(own_doubt order by abs(stake_eur) desc, start_utc asc) filter (where own_doubt.doubt is not null)
            as gravest,
        is_pattern and not bool_and(is_all_from_operator) as is_open_pattern
    from judged
    group by cause_id, subject, is_proved, is_pattern
    having bool_or(is_selected)
),

named as (
    select
        *,
        case
            when gravest.doubt is not null then gravest.doubt
            when is_open_pattern then 'pattern'
            when not is_whole then 'narrowed'
        end as doubt,
        case when doubt is not null then 'open' when is_proved then 'proved' else 'supported' end as verdict,
        concat_ws(
            '-', kind, component, unit, strftime(timezone('Europe/Madrid', timezone('UTC', from_utc)), '%dT%H%M')
        ) as plain_name,
        row_number() over (partition by plain_name order by is_proved desc, from_utc asc) as namesake,
        concat_ws('-', plain_name, nullif(namesake, 1)) as cause,
        cause in (select unnest(included) from options) as is_included,
        cause in (select unnest(excluded) from options) as is_excluded
    from sums
)

select
    named.cause_id,
    row_number() over (order by named.verdict = 'open' asc, named.size_eur desc nulls last, named.cause asc)
        as cause_number,
    named.cause,
    named.kind,
    named.component,
    named.unit,
    named.from_utc,
    named.to_utc,
    named.differences,
    named.statement_eur,
    named.difference_eur,
    named.assumed_eur,
    named.stake_eur,
    named.verdict,
    case
        when options.bar is not null then 'barred'
        when named.verdict != 'open' and named.stake_eur > 0
            then if(named.is_excluded, 'excluded', 'claimed')
        when named.is_included then 'included'
        when named.verdict = 'open' then 'open'
        else 'owed'
    end as treatment,
    cast(if(treatment in ('claimed', 'included'), named.stake_eur, 0) as decimal(18, 2)) as claimed_eur,
    named.doubt,
    named.gravest.input_table,
    named.gravest.assumption
from named
cross join options;

create or replace table differences as
with lines as (
    select
        entries.component,
        entries.unit,
        entries.slot_utc as start_utc,
        string_agg(entries.line_id, ' ' order by entries.start_utc, entries.line_id) as line_ids,
        nullif(array_to_string(list_sort(list_distinct(flatten(list(entries.assumptions)))), ' | '), '') as assumptions
    from entries
    semi join judged
        on entries.component = judged.component and entries.unit = judged.unit and entries.slot_utc = judged.start_utc
    where entries.side = 'ledger'
    group by entries.component, entries.unit, entries.slot_utc
)

select
    row_number() over (
        order by
            abs(coalesce(judged.difference_eur, judged.stake_eur)) desc nulls first,
            judged.delivery_date asc, judged.period asc, judged.unit asc, judged.component asc
    ) as rank,
    judged.*,
    lines.line_ids,
    lines.assumptions,
    causes.cause,
    causes.cause_number,
    causes.verdict,
    causes.treatment,
    causes.doubt,
    cast(if(causes.treatment in ('claimed', 'included'), judged.stake_eur, 0) as decimal(18, 2)) as claimed_eur
from judged
left join lines using (component, unit, start_utc)
inner join causes on judged.cause_id = causes.cause_id
where judged.is_selected;

create or replace view ranked_items as
select
    compared.component,
    compared.unit,
    compared.delivery_date,
    compared.period,
    compared.minutes,
    compared.start_utc,
    compared.class,
    compared.part,
    compared.reason,
    compared.ledger_eur,
    compared.statement_eur,
    compared.difference_eur,
    compared.ledger_quantity,
    compared.statement_quantity,
    compared.ledger_price,
    compared.statement_price,
    differences.rank,
    differences.cause,
    differences.verdict,
    differences.treatment,
    differences.stake_eur,
    differences.claimed_eur,
    differences.line_ids
from compared
left join differences using (component, unit, start_utc);
