-- One row per differing item, with the first `doubt` that keeps the party's records from supporting it, and the input
-- table that would settle that doubt. Only what is named here as safe has none.

create or replace table line_doubts as
with differing as (
    select
        component,
        unit,
        start_utc as slot_utc,
        items.service,
        items.difference_eur,
        assignments.has_our_prices,
        explanations.unit is not null or items.quantities_agree is true as is_borne_out
    from items
    left join explanations using (component, unit, start_utc)
    left join assignments using (component, unit, start_utc)
    where items.class != 'gap'
),

lines as (
    select *, substr(rule_id, strpos(rule_id, '.') + 1) as rule
    from entries
    inner join differing using (component, unit, slot_utc)
    where side = 'ledger'
),

-- A statement that agrees with all but one record shows that there was none of the energy that the inputs lack.
assumed as (
    select
        texts.component,
        texts.unit,
        texts.slot_utc,
        'assumption' as doubt,
        known.input_table,
        texts.text,
        starts_with(known.assumption_id, 'absent_') is true as is_usual
    from (select *, unnest(assumptions) as text from lines) as texts
    left join run_assumptions as known on texts.text = known.text
    where (texts.is_borne_out and regexp_matches(known.assumption_id, '^(absent_.*|meter_differs)$')) is not true
),

ledger_prices as (
    select
        component,
        hour_of(start_utc) as hour_utc,
        coalesce(
            any_value(doubt order by doubt) filter (where not is_beside),
            if(count(distinct row(price, rate_eur_mwh, cost_eur)) > 1, 'other_run', null)
        ) as doubt
    from published_prices
    where is_revised or doubt = 'price_in_doubt'
    group by component, side, start_utc
),

mispriced as (
    select lines.component, lines.unit, lines.slot_utc, ledger_prices.doubt
    from lines
    inner join ledger_prices
        on lines.own_component = ledger_prices.component and hour_of(lines.start_utc) = ledger_prices.hour_utc
    where ledger_prices.doubt is not null and lines.rule not in ('rr.own_price', 'secondary.energy')
),

programmed_days as (
    select distinct unit, date, programme from run_schedules
    where unit in (select unit from lines)
),

-- Rules that apply because the inputs lack some row, which may only have been left out. A statement that pays the same
-- price shows that it was not.
resting_on_absence as (
    select
        component,
        unit,
        slot_utc,
        'absent_row' as doubt,
        case
            when ends_with(rule, '_mean') then 'tertiary_prices'
            -- A marginal price that the run worked out is the least that is due: an absent row could only raise it.
            when difference_eur < 0 and price_source = 'rule' and service in ('tertiary', 'srad') then 'tertiary_prices'
            when difference_eur < 0 and price_source = 'rule' and service = 'reserve' then 'reserve_prices'
            when
                rule = 'real_time.offer' and (unit, direction, hour_of(start_utc)) not in (
                    select (unit, direction, hour_of(start_utc)) from run_constraint_offers where process = 'real_time'
                )
                then 'constraint_offers'
            when
                is_offered and code in ('UPOPVPV', 'UPOTROR')
                and replace(rule_id, rule, 'phase_1.complex') in (select rule_id from run_rules)
                and (unit, delivery_date) not in (select (unit, date) from run_complex_offers)
                and (unit, code, hour_of(start_utc)) not in (
                    select (unit, code, hour_of(start_utc)) from run_redispatches where calculation = 'simple'
                )
                then 'complex_offers'
            when
                regexp_matches(rule, '\.(start|limited|complex.*)$')
                and (unit, delivery_date, if(starts_with(rule, 'phase_1'), 'PDBF', 'PHFC')) not in (
                    select (unit, date, programme) from programmed_days
                )
                then 'schedules'
        end as input_table
    from lines
    where
        input_table is not null and has_our_prices is not true
        and not regexp_matches(own_component, '_(non_delivery|unavailable)$')
)

select
    component,
    unit,
    slot_utc as start_utc,
    -- A doubt about a price comes first. Most parties lack some kind of energy, so that says least.
    first(struct_pack(doubt, input_table, text) order by is_usual nulls first, text, doubt) as gravest
from (
    select * from assumed
    union all by name
    select * from mispriced
    union all by name
    select * from resting_on_absence
) as doubtful
group by all;

create or replace table doubts as
-- Red Eléctrica sends a day's hourly and quarter-hourly entries in two files. Without its totals, one may be lost.
with whole_days as (
    select date as delivery_date from statement
    group by date
    having
        count(distinct minutes) = (select count(distinct whole.minutes) from statement as whole)
        or 'statement_unproved' not in (select check_id from reading_notes)
),

-- The statement may book to one component what the ledger books to another of the same service.
offsetting as (
    select distinct items.component, items.unit, items.start_utc, true as is_offset
    from items
    inner join items as others
        on items.unit = others.unit and items.service = others.service and items.hour_utc = others.hour_utc
    where
        items.class is not null and others.class != 'rounding'
        and items.component != others.component
        and coalesce(items.statement_eur, others.statement_eur) is not null
        and (sign(others.difference_eur) = sign(items.difference_eur)) is not true
),

-- A total does not show what it holds, so what seems to be left out may be in another total of that day. That is ruled
-- out only if the totals are of single days, all that day's agree, and the statement names the component elsewhere.
totalled_days as (
    select
        held_date as delivery_date,
        bool_and(is_sound) as is_sound
    from (
        select
            unnest(days_of(delivery_date, minutes)) as held_date,
            minutes <= 1500 and class is null and reason is null as is_sound
        from items
        where minutes > 60
        union all
        select unnest(days_of(date, minutes)) as held_date, false as is_sound
        from statement
        where minutes > 60 and component in ('unknown', 'not_settled')
    ) as spans
    group by held_date
),

deciding_patterns (pattern, input_table) as (
    values
    ('redispatch|kbo|limited_energy|start_up|constraints', 'redispatches'),
    ('tertiary(_scheduled|_direct|_mer)?', 'tertiary_activations'),
    ('reserve(_non_delivery)?', 'reserve_assignments'),
    ('rr|secondary_energy|srad_energy', 'other_energy'),
    ('secondary(_capacity|_.*_shortfall)?', 'secondary_capacity'),
    ('secondary_non_delivery', 'secondary_shortfalls'),
    ('srad(_capacity|_unavailable)?', 'srad_capacity')
),

-- A pattern is compiled each time that it is tried, so it is tried once for each component.
deciding as (
    select known.component, deciding_patterns.input_table
    from (select distinct component from items) as known
    inner join deciding_patterns on regexp_full_match(known.component, deciding_patterns.pattern)
)

select
    items.component,
    items.unit,
    items.start_utc,
    case
        when items.class in ('gap', 'rounding') then items.class
        when not options.has_current_rules then 'earlier_version'
        when items.service in ('imbalance', 'shared_costs') and stated_runs.is_another_run then 'other_run'
        when line_doubts.gravest is not null then line_doubts.gravest.doubt
        when items.is_shared then 'shared_unit'
        when items.minutes > 60 or not totalled_days.is_sound then 'total'
        when totalled_days.is_sound and stated.component is null then 'total'
        when explanations.unit is null and assignments.is_covered is not true
            then
                case
                    when deciding.input_table is not null then 'no_record'
                    when witnessed.witness is not null then 'witness'
                    else 'unexplained'
                end
        when witnessed.witness is not null then 'witness'
        when whole_days.delivery_date is null then 'statement_partial'
        when explanations.unit is null
            then
                case
                    when assignments.may_be_exceptional then 'exceptional'
                    when offsetting.is_offset then 'offset'
                end
        -- The record explains the quantity, so the statement must have the right price for the rest.
        when items.statement_eur is null or proofs.is_price_right then null
        when items.service in ('imbalance', 'shared_costs') then 'price_unchecked'
        when items.has_lines and (items.ledger_price = items.statement_price) is not true then 'price_unchecked'
    end as doubt,
    line_doubts.gravest.text as assumption,
    case doubt
        when 'witness' then witness_deciding.input_table
        when 'no_record' then deciding.input_table
        when 'unexplained' then 'operator_meters'
        when line_doubts.gravest.doubt then line_doubts.gravest.input_table
    end as input_table
from items
left join line_doubts using (component, unit, start_utc)
left join assignments using (component, unit, start_utc)
left join explanations using (component, unit, start_utc)
left join witnessed using (component, unit, start_utc)
left join proofs using (component, unit, start_utc)
left join offsetting using (component, unit, start_utc)
left join stated_runs on items.delivery_date = stated_runs.delivery_date
left join whole_days on items.delivery_date = whole_days.delivery_date
left join totalled_days on items.delivery_date = totalled_days.delivery_date
left join (select distinct component from statement) as stated on items.component = stated.component
left join deciding on items.component = deciding.component
left join deciding as witness_deciding on witnessed.witness = witness_deciding.component
cross join options
where items.class is not null;
