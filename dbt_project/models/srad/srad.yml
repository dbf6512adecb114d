version: 2

models:
  - name: srad_activations
    description: >-
      One row per unit and quarter-hour with demand response energy, beside the upward tertiary prices.
    config: {meta: {section: "P.O. 14.4 §9.1"}}
  - name: srad_capacity_lines
    description: >-
      One row per unit and hour with demand response capacity, and one more where some of it was unavailable.
    config: {meta: {section: "P.O. 14.4 §18.1, §18.2"}}
  - name: srad_deliveries
    description: >-
      One row per unit and quarter-hour whose demand response is checked, with its measure and its PHFC. A split
      hourly meter says nothing of one quarter-hour, so it is no measure here.
    config: {meta: {section: "P.O. 14.4 §9.2"}}
  - name: srad_energy_lines
    description: >-
      One row per unit and quarter-hour with demand response energy, at its price.
    config: {meta: {section: "P.O. 14.4 §9.1"}}
  - name: srad_findings
    description: >-
      One row per unit and hour charged for unavailable power although P.O. 14.4 §18.2 exempts that hour: the hour of
      an activation, the two after it, and the one before an activation in a first quarter-hour.
    config: {meta: {section: "P.O. 14.4 §18.2"}}
  - name: srad_non_delivery_lines
    description: >-
      One row per check of demand response; one that finds a shortfall is a ledger line.
    config: {meta: {section: "P.O. 14.4 §9.2"}}
