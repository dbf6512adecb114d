version: 2

models:
  - name: chain_breaks
    description: >-
      One row per period in which programmes that must add up do not.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1 §4.2, §5.3 and §9"}
  - name: day_checksums
    description: >-
      One row per programme or step, unit and day, with its checksums.
    data_tests: [one_row_per: {arguments: {key: [programme, unit, delivery_date]}}]
    config:
      meta: {section: "none"}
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
      One row per period that breaks a check of P.O. 3.1 or P.O. 3.8, with its size and that energy's worth at PMD.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, programme, start_utc, minutes]}}]
    config:
      meta: {section: "P.O. 3.1; P.O. 3.8"}
  - name: programme_findings
    description: >-
      One row per check of P.O. 3.1 or P.O. 3.8, unit and day with breaks.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date]}}]
    config:
      meta: {section: "P.O. 3.1; P.O. 3.8"}
  - name: programme_steps
    description: >-
      One row per redispatch or activation that leads from one programme to the next.
    data_tests: [one_row_per: {arguments: {key: [step, unit, start_utc, source_file, source_row]}}]
    config:
      meta: {section: "P.O. 3.1 §4.2 and §9.3"}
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
