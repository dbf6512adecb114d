version: 2

models:
  - name: balancing_quarter_prices
    description: >-
      One row per product, direction and quarter-hour that has a published price.
    config: {meta: {section: none}}
  - name: known_codes
    description: >-
      One row per day and code that an input row may name: a unit's or a regulation zone's.
    config: {meta: {section: none}}
  - name: service_days
    description: >-
      One row per service and day of the month on which it is settled: the setting `services` names it, or the inputs
      hold its own prices or tables.
    config: {meta: {section: none}}
  - name: service_findings
    description: >-
      One row per input table that holds rows which no rule uses, and per named service that the month's rules lack.
    config: {meta: {section: none}}
  - name: absent_energies
    description: >-
      One row: each kind of assigned energy that is taken as zero only because the month's inputs hold nothing of it.
    config: {meta: {section: "P.O. 14.4 §13.2, §13.3"}}
