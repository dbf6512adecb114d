version: 2

models:
  - name: assumptions
    description: >-
      One row per thing that an amount can take for granted, with the input that would settle it.
    config:
      meta: {section: "none"}
  - name: coefficients
    description: >-
      One row per coefficient and day from which its value holds.
    config:
      meta: {section: "none"}
  - name: day_coefficients
    description: >-
      One row per delivery day, one column per coefficient: the dated value, or the user's override.
    config:
      meta: {section: "none"}
  - name: readings
    description: >-
      One row per choice made where the law is silent or unclear.
    config:
      meta: {section: "none"}
  - name: rules
    description: >-
      One row per rule and edition in which it exists.
    config:
      meta: {section: "none"}
  - name: terms
    description: >-
      One row per name that the formulas use.
    config:
      meta: {section: "none"}
