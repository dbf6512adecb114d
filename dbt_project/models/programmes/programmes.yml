version: 2

models:
  - name: chain_breaks
    description: >-
      One row per period in which programmes that must add up do not.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §4.2, §5.3 and §9"}
  - name: chain_checks
    description: >-
      One row per period in which programmes do not add up, with the absent inputs that could account for it.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §4.2, §5.3 and §9"}
  - name: day_checksums
    description: >-
      One row per programme or step, unit and day, with its checksums.
    data_tests: [one_row_per: {arguments: {key: [programme, unit, delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: held_inputs
    description: >-
      One row per unit and day, with the programmes and kinds of energy that the inputs hold for it.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config:
      meta: {section: "none"}
  - name: intraday_trades
    description: >-
      One row per programming unit and period with intraday energy, on the days whose trades the inputs tell.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §6"}
  - name: limit_breaks
    description: >-
      One row per programme and period beyond a security limit.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §6"}
  - name: nomination_breaks
    description: >-
      One row per period in which nominations disagree, with each other or with the market.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §5.5.6 and §6"}
  - name: offer_unit_splits
    description: >-
      One row per programming unit of an offer unit, market session and period: its share of the cleared energy.
    data_tests: [one_row_per: {arguments: {key: [offer_unit, unit, session, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §5.5.6 and §6"}
  - name: programme_breaks
    description: >-
      One row per period that is shown to break a check of programmes, with its size and that energy's worth at PMD.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1; P.O. 3.8"}
  - name: programme_checks
    description: >-
      One row per period that breaks a check of programmes, or in which the check cannot be made.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1; P.O. 3.8"}
  - name: programme_findings
    description: >-
      One row per check of programmes, unit and day with breaks, and one per check and unit that lacked an input.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, message]}}]
    config:
      meta: {section: "P.O. 3.1; P.O. 3.8"}
  - name: programme_steps
    description: >-
      One row per redispatch or activation that leads from one programme to the next.
    data_tests: [one_row_per: {arguments: {key: [step, unit, start_utc, source_file, source_row]}}]
    config:
      meta: {section: "P.O. 3.1 §4.2 and §9.3"}
  - name: response_breaks
    description: >-
      One row per unit, quarter-hour and direction in which tertiary power came late, or telemetry cannot tell.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, source_file, source_row]}}]
    config:
      meta: {section: "P.O. 7.3 §4 and §9"}
  - name: security_limits
    description: >-
      One row per unit, quarter-hour, side and programme that a security limit binds.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, side, programme]}}]
    config:
      meta: {section: "P.O. 3.2 §6.1.5"}
  - name: testing_breaks
    description: >-
      One row per period in which a unit in pre-operational testing was used, or behaved, against P.O. 3.8.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.8 §5.2 and §7"}
  - name: watched_schedules
    description: >-
      One row per schedule row or step of the month that some check must see, so that none reads all schedules.
    data_tests: [one_row_per: {arguments: {key: [programme, unit, start_utc, minutes]}, config: {where: source_file is not null}}]
    config:
      meta: {section: "none"}
