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
      The price table of P.O. 3.2 Annex I.1, and of P.O. 14.4 §20 and §21 for the 2024 edition. For its codes,
      editions, kind of unit and sign of PMD, the price is the coefficient times the base price. `method` names
      the rule. A `kbo` row is a second line, on top of the code's own price.
    config:
      column_types:
        codes: varchar
        editions: varchar
        units: varchar
        pmd_sign: varchar
        method: varchar
        coefficient: varchar
        base_price: varchar
