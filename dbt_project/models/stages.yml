version: 2

sources:
  - name: stages
    description: What the stages before dbt wrote.
    tables:
      - name: run_settings
        description: One row, with the month, the scope and every setting.
      - name: judged_constraint_offers
        description: The constraint offers, each valid, rejected or superseded.
      - name: judged_tertiary_offers
        description: The tertiary offers, each valid, rejected or superseded.
      - name: judged_reserve_offers
        description: The reserve offers, each valid, rejected or superseded.
  - name: reading
    schema: inputs
    description: What reading the inputs recorded about them.
    tables:
      - name: sources
        description: Each input file, with the format that it was read as.
