version: 2

models:
  - name: redispatched_quarters
    description: >-
      One row per unit and quarter-hour that a start or a delivery check looks at, with its programmes, limit and
      upward redispatch.
    config: {meta: {section: none}}
