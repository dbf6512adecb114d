version: 2

models:
  - name: start_periods
    description: One row per start that is paid apart and period that needed it.
    data_tests: [one_row_per: {arguments: {key: [unit, run_start_utc, start_utc]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 §20.1 and §21.1"}}
  - name: start_up_lines
    description: One row per ledger line with a period's share of a start.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config: {meta: {section: "P.O. 14.4 §20.1 and §21.1"}}
  - name: turbine_periods
    description: One row per redispatch period in which extra gas turbines start or run.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {meta: {section: "P.O. 14.4 §20.1 and §21.1"}}
  - name: extra_turbine_lines
    description: One row per ledger line for starting or running extra gas turbines.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 §20.1 and §21.1; of 2015, §4.1.1.1 and §7.1"}}
