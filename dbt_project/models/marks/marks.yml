version: 2

sources:
  - name: noticed
    schema: inputs
    description: What the readers had to say of the inputs.
    tables:
      - name: reading_findings
        description: The findings of reading, the publishers' formats and telemetry.
  - name: offer_checks
    schema: stages
    description: What judging the offers found.
    tables:
      - name: constraint_offers_findings
        description: The findings about constraint offers.
      - name: tertiary_offers_findings
        description: The findings about tertiary offers.

models:
  - name: day_spans
    description: >-
      One row per day of the calendar, with the instants at which it begins and ends.
    data_tests: [one_row_per: {arguments: {key: [delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: marking_findings
    description: >-
      One row per finding of a check that marks lines by its reach.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, minutes, source_file, source_row, assumption_id]}}]
    config:
      meta: {section: "none"}
  - name: doubted_rows
    description: >-
      One row per finding that doubts a file or a row of one, and per input, unit and time that it thereby doubts.
    data_tests: [one_row_per: {arguments: {key: [assumption_id, input, unit, delivery_date, period, minutes]}}]
    config:
      meta: {section: "none"}
  - name: doubts
    description: >-
      One row per doubt: its assumption, what is doubted, of which unit, and in which span.
    data_tests: [one_row_per: {arguments: {key: [assumption_id, subject, unit, delivery_date, from_utc, to_utc]}}]
    config:
      meta: {section: "none"}
  - name: reached_lines
    description: >-
      One row per doubt, rule and code whose lines it reaches, with the span in which it does.
    data_tests: [one_row_per: {arguments: {key: [assumption_id, rule, unit, from_utc, to_utc]}}]
    config:
      meta: {section: "none"}
  - name: marks
    description: >-
      One row per rule, code and day whose lines carry assumptions that a check adds.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, delivery_date]}}]
    config:
      meta: {section: "none"}
