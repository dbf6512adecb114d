version: 2

models:
  - name: busbar_meters
    description: >-
      One row per unit and period that has a meter, at busbars.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: charged_consumption
    description: >-
      One row per unit and hour in which the statement gives the energy of its adjustment cost.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_doubts
    description: >-
      One row per demand unit and day with meters: what raising them to busbars takes for granted.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_findings
    description: >-
      One row per unit whose meters differ from the operator's measure, and one if the zips overrule the setting of
      the run.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: meter_notes
    description: >-
      One row per unit and quarter-hour whose meter has a surplus, lacks something or differs from the operator's.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: operator_measures
    description: >-
      One row per unit and period for which Red Eléctrica shows its own measure: its meters, also by the whole hour,
      or else the energy of its adjustment cost, in a run that uses meters.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: raised_meters
    description: >-
      One row per row of summed_meters, with its energy at busbars, and with how it stands to the operator's own
      measure.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: summed_meters
    description: >-
      One row per unit and period of its meters, with its tariffs added up, each raised by its losses.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
  - name: unit_doubts
    description: >-
      One row per doubt about a unit's measure or its owners, and kind of line that rests on it without saying so
      itself.
    config: {meta: {section: "P.O. 14.4 Annex II"}}
