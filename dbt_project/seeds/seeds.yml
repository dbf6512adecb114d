version: 2

seeds:
  - name: editions
    description: The editions of the rules, each with the first delivery day that it governs.
    config:
      column_types: {edition: varchar, valid_from: date, texts: varchar}
  - name: missing_texts
    description: Spans in which a text of the procedures that the project does not hold was in force.
    config:
      column_types: {valid_from: date, valid_to: date, note: varchar}
  - name: coefficients
    description: Every coefficient, limit and tolerance of the law, dated and with its reference.
    config:
      tags: [stored]
      column_types: {name: varchar, valid_from: date, value: "decimal(18, 6)", reference: varchar, description: varchar}
  - name: redispatch_codes
    description: Each redispatch code, with its process, its direction and how each edition prices it.
    config:
      column_types:
        code: varchar
        process: varchar
        direction: varchar
        method_2013: varchar
        method_since_2022: varchar
        block_order: integer
        has_kbo: boolean
  - name: rule_texts
    description: Each branch of the settlement, with its formulas and its section in every edition that has it.
    config:
      column_types:
        rule: varchar
        component: varchar
        reference_2013: varchar
        reference_2022: varchar
        reference_2024: varchar
        branch: varchar
        quantity_formula: varchar
        formula: varchar
        readings: varchar
  - name: readings
    description: The choices made where the law is silent or unclear.
    config:
      tags: [stored]
      column_types: {reading_id: varchar, reference: varchar, text: varchar}
  - name: terms
    description: The names that the formulas use.
    config:
      tags: [stored]
      column_types: {name: varchar, description: varchar}
