version: 2

models:
  - name: redispatched_quarters
    description: >-
      One row per unit and quarter-hour that a start or a delivery check looks at, with its programmes, limit and
      upward redispatch.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: none}}
