version: 2

seeds:
  - name: redispatch_codes
    description: >-
      One row per redispatch code, with its process and direction. Codes that share an offer take its blocks in
      `block_order`. Those of the process `other` are not technical-constraint redispatch.
    config:
      column_types: {code: varchar, process: varchar, direction: varchar, block_order: integer}
  - name: annex_prices
    description: >-
      The price table of P.O. 3.2 Annex I.1, and later of P.O. 14.4 §20 and §21. For its codes, kind of unit and sign
      of PMD, the price is the coefficient times the base price. `method` names the rule. A code's rows hold until it
      has later ones, and the method `none` withdraws it. A `pumping` row is the KBO, a second line on top of the
      code's own price, and only another `pumping` row replaces it.
    config:
      column_types:
        codes: varchar
        valid_from: date
        units: varchar
        pmd_sign: varchar
        method: varchar
        coefficient: varchar
        base_price: varchar
