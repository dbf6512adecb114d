-- The functions that turn a packed ledger line's texts into its lists `terms`, `evidence` and `readings`.
-- Large runs of format 3 may hold such texts, so their notation must not change.

-- `|a|b` and `|1.5|` give a = 1.5 and b = null.
create macro if not exists unpacked_terms(term_names, term_values) as case
    when len(string_split(term_names, '|')) = len(string_split(term_values, '|'))
        then [
            { 'name': pair[1], 'value': nullif(pair[2], '') }
            for pair in list_zip(string_split(term_names, '|'), string_split(term_values, '|'))[2:]
        ]
    else error('a ledger line has the terms ' || term_names || ' but the values ' || term_values)
end;

-- Each entry of the outline follows a semicolon. A number is that list of `own_evidence`. Any other entry is
-- role|table|whose|from|to, where the times are minutes after the line's start, or `end` for the line's end.
create macro if not exists unpacked_evidence(evidence_outline, own_evidence, line_unit, line_start_utc, line_minutes) as
flatten([
    case
        when len(cells) = 1 then own_evidence[try_cast(cells[1] as integer)]
        else [{
            'role': cells[1],
            'input_table': cells[2],
            'source_file': cast(null as varchar),
            'source_row': cast(null as bigint),
            'unit': case when cells[3] = 'unit' then line_unit end,
            'zone': case when cells[3] = 'brp' then 'brp:' || line_unit end,
            'from_utc': line_start_utc + to_minutes(try_cast(cells[4] as integer)),
            'to_utc': line_start_utc
            + to_minutes(case when cells[5] = 'end' then line_minutes else try_cast(cells[5] as integer) end)
        }]
    end
    for cells in [string_split(entry, '|') for entry in string_split(evidence_outline, ';')[2:]]
]);

-- Each reading follows a bar.
create macro if not exists unpacked_readings(reading_ids) as string_split(reading_ids, '|')[2:];
