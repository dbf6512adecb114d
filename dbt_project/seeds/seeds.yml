version: 2

seeds:
  - name: editions
    description: The editions of the rules, each with the first delivery day that it governs.
    config:
      column_types: {edition: varchar, valid_from: date, texts: varchar}
  - name: provisions
    description: >-
      What differs between the texts of the law, apart from figures and prices. Each row holds until a later one of
      its name. docs/engineering/add-an-edition.md explains the columns.
    config:
      column_types: {name: varchar, valid_from: date, value: varchar, reference: varchar, description: varchar}
  - name: missing_texts
    description: >-
      Spans in which a text of the procedures that the project does not hold was in force, with the services that it is
      known to touch.
    config:
      column_types: {valid_from: date, valid_to: date, services: varchar, note: varchar, note_es: varchar}
  - name: checks
    description: >-
      Every check that can raise a finding, with its effect: it refuses, it marks the lines that it puts in doubt, or it
      cannot change an amount. docs/engineering/add-a-rule.md explains the columns.
    config:
      column_types:
        check_id: varchar
        effect: varchar
        title: varchar
        title_es: varchar
        reason: varchar
        assumptions: varchar
        doubts: varchar
        whose: varchar
        during: varchar
        lines: varchar
  - name: line_inputs
    description: The inputs that each kind of ledger line rests on, so that a doubt about an input reaches its lines.
    config:
      column_types: {lines: varchar, inputs: varchar, whose: varchar, span: varchar}

  # Each area of the rulebook has the same three seeds. docs/engineering/add-a-rule.md explains their columns.
  - name: common_rules
    description: &about_rules Each branch of the settlement, with its sections of the law and what its lines keep.
    config: &rules
      column_types:
        rule: varchar
        service: varchar
        component: varchar
        model: varchar
        quantity_unit: varchar
        sections: varchar
        branch: varchar
        quantity_formula: varchar
        formula: varchar
        branch_es: varchar
        quantity_formula_es: varchar
        formula_es: varchar
        terms: varchar
        evidence: varchar
        gaps: varchar
        assumptions: varchar
        readings: varchar
  - {name: redispatch_rules, description: *about_rules, config: *rules}
  - {name: services_rules, description: *about_rules, config: *rules}

  - name: common_texts
    description: &about_texts The terms, readings, assumptions, gaps and evidence that the rules name, in English and Spanish.
    config: &texts
      column_types:
        kind: varchar
        id: varchar
        reference: varchar
        text: varchar
        text_es: varchar
        input_table: varchar
        rows: varchar
        remedy: varchar
        remedy_es: varchar
  - {name: redispatch_texts, description: *about_texts, config: *texts}
  - {name: services_texts, description: *about_texts, config: *texts}
  - {name: marks_texts, description: "The assumptions that checks add, in English and Spanish.", config: *texts}

  - name: common_coefficients
    description: &about_coefficients The coefficients, limits and tolerances of the law, dated and with their references.
    config: &coefficients
      column_types:
        name: varchar
        valid_from: date
        value: "decimal(18, 6)"
        reference: varchar
        description: varchar
  - {name: redispatch_coefficients, description: *about_coefficients, config: *coefficients}
  - {name: services_coefficients, description: *about_coefficients, config: *coefficients}
