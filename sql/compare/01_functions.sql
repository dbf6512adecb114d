-- The functions that the later steps share.

create or replace macro whole_sum(amount) as if(count(amount) = count(*), sum(amount), null);

-- To the cent, ties away from zero. DuckDB's `/` is not exact, and `decimal_division` takes a tie to the even digit.
create or replace macro divided(dividend, divisor) as cast(
    decimal_division(cast(dividend as decimal(20, 5)), cast(nullif(divisor, 0) as decimal(18, 3)), 18) as decimal(18, 2)
);

create or replace macro times(quantity, price) as cast(cast(quantity as decimal(38, 3)) * price as decimal(18, 2));

create or replace macro hour_of(instant) as date_trunc('hour', instant);

-- The days of a row. The total of a day or of a month is one period that lasts as many minutes.
create or replace macro days_of(first_date, minutes) as list_transform(
    range(greatest(1, (minutes + 60) // 1440)), lambda later: first_date + cast(later as integer)
);

-- Each side rounds every quarter-hour to the kWh, so the energies of an hour can be four kWh apart.
create or replace macro same_energy(one_mwh, other_mwh) as abs(one_mwh - other_mwh) <= 0.004;

-- The name of each file in Red Eléctrica's zips begins with its run.
create or replace macro run_of(file_name) as nullif(
    upper(regexp_extract(file_name, '(?i)(?:^|/)([ac][1-9])_[^/]+_20[0-9]{6}[^/]*$', 1)), ''
);

-- Whether the user asked to see this day and component.
create or replace macro is_chosen(chosen_date, chosen_component) as (
    chosen_date in (select days.delivery_date from days where days.is_selected)
    and (select len(options.components) = 0 or list_contains(options.components, chosen_component) from options)
);
