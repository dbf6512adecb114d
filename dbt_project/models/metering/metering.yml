version: 2

models:
  - name: busbar_meters
    description: >-
      One row per unit and period that has a meter, at busbars.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: charged_consumption
    description: >-
      One row per unit and hour in which the statement gives the energy of its adjustment cost.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_doubts
    description: >-
      One row per demand unit and day with meters: what raising them to busbars takes for granted.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_findings
    description: >-
      One row per unit whose meters differ from the operator's measure, one per unit whose meters are not all firm,
      and one if the zips overrule the setting of the run.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_notes
    description: >-
      One row per unit and quarter-hour whose meter has a surplus, lacks something or differs from the operator's.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_stakes
    description: >-
      One row per unit whose meters differ from the operator's measure and count in an imbalance: by how much its BRP's
      imbalance and shared costs would change with the operator's measure.
    data_tests: [one_row_per: {arguments: {key: [unit]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: operator_measures
    description: >-
      One row per unit and period for which Red Eléctrica shows its own measure: its meters, also by the whole hour,
      or else the energy of its adjustment cost, in a run that uses meters.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: raised_meters
    description: >-
      One row per row of summed_meters, with its energy at busbars, and with how it stands to the operator's own
      measure.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: summed_meters
    description: >-
      One row per unit and period of its meters, with its tariffs added up, each raised by its losses.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: unfirm_meters
    description: >-
      One row per unit and period whose meter is provisional or estimated.
    data_tests: [one_row_per: {arguments: {key: [unit, start_utc, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: unit_doubts
    description: >-
      One row per doubt about a unit's measure or its owners, and kind of line that rests on it without saying so
      itself.
    data_tests: [one_row_per: {arguments: {key: [assumption_id, subject, unit, delivery_date, period, minutes]}}]
    config: {meta: {section: "P.O. 14.4 Annex II"}}
