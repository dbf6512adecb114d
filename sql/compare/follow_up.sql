-- Sets the differences of an earlier statement, in `earlier_items`, against those of the present one.
-- Those that a claim holds have its `claim_number`.
-- As within one comparison, an hour, a day or a month is taken whole if either statement has it whole.

create or replace table follow_up as
with both_items as (
    select false as is_later, * from earlier_items
    union all by name
    select true as is_later, * from ranked_items
),

longest as (
    select *
    from (
        select
            component,
            unit,
            delivery_date as first_date,
            start_utc,
            unnest(days_of(delivery_date, minutes)) as held_date,
            minutes
        from both_items
        where minutes > 60
    ) as spans
    qualify row_number() over (partition by component, unit, held_date order by minutes desc) = 1
),

disputed as (
    select
        both_items.*,
        coalesce(both_items.difference_eur, both_items.stake_eur) as apart_eur,
        coalesce(longest.first_date, both_items.delivery_date) as slot_date,
        max(both_items.minutes) over whole as slot_minutes
    from both_items
    left join longest
        on
            both_items.component = longest.component and both_items.unit = longest.unit
            and both_items.delivery_date = longest.held_date
    window
        whole as (
            partition by
                both_items.component, both_items.unit, coalesce(longest.start_utc, hour_of(both_items.start_utc))
        )
    qualify bool_or(both_items.class != 'gap' or both_items.claim_number is not null) over whole
),

slots as (
    select
        component,
        unit,
        slot_date as delivery_date,
        case when slot_minutes > 60 then 1 when slot_minutes = minutes then period else (period + 3) // 4 end
            as slot_period,
        slot_minutes,
        min(start_utc) as slot_utc,
        sum(apart_eur) filter (where class is not null and not is_later) as earlier_difference_eur,
        sum(apart_eur) filter (where class is not null and is_later) as later_difference_eur,
        sum(if(is_later, statement_eur, -statement_eur)) != 0 as has_statement_moved,
        any_value(cause order by start_utc) filter (where not is_later) as earlier_cause,
        any_value(cause order by start_utc) filter (where is_later) as later_cause,
        any_value(verdict order by start_utc) filter (where is_later) as later_verdict,
        any_value(verdict order by start_utc) filter (where not is_later) as earlier_verdict,
        coalesce(sum(claimed_eur) filter (where is_later), 0) as claimed_eur,
        list(
            struct_pack(claim_number, cause, disputed.delivery_date, start_utc, minutes, disputed.claimed_eur)
        ) filter (where claim_number is not null) as claimed_items,
        count(reason) filter (where is_later) > 0 as is_left_out,
        bool_or(is_later) as is_listed
    from disputed
    group by all
    having coalesce(earlier_difference_eur, later_difference_eur) is not null
),

judged_slots as (
    select
        *,
        case
            when earlier_difference_eur is null then 'new'
            when later_difference_eur is not null then 'standing'
            when is_left_out then 'not_compared'
            -- Gone from both sides. That proves something only if the later statement covers the item.
            when
                not is_listed and (
                    delivery_date not in (select delivery_date from stated_days)
                    or unit not in (select unit from statement)
                    or component not in (select component from settled_components)
                    or (unit, hour_of(slot_utc)) in (
                        select (unit, hour_of(start_utc)) from compared
                        anti join earlier_items using (component, unit, start_utc)
                        where reason = 'unknown_segment'
                    )
                )
                then 'not_compared'
            when has_statement_moved then 'repaid'
            else 'withdrawn'
        end as status
    from slots
)

select
    status,
    component,
    unit,
    delivery_date,
    slot_period as period,
    slot_minutes as minutes,
    earlier_difference_eur,
    -- A later run moves both sides, as when meters replace demand's estimate. Only the narrowing is repaid.
    case
        when status in ('repaid', 'standing')
            then if(has_statement_moved, earlier_difference_eur - coalesce(later_difference_eur, 0), 0.00)
    end as repaid_eur,
    later_difference_eur as difference_eur,
    earlier_cause,
    later_cause as cause,
    coalesce(later_verdict, earlier_verdict) as verdict,
    claimed_eur,
    claimed_items,
    list_position(['repaid', 'standing', 'new', 'withdrawn', 'not_compared'], status) as status_order
from judged_slots;
