version: 2

models:
  - name: brp_line_parts
    description: One row per owner, unit and line of a BRP that has several owners, unless it is netted.
    data_tests: [one_row_per: {arguments: {key: [line_id, component, start_utc, unit, participant, basis]}}]
    config: {meta: {section: none}}
  - name: netted_parts
    description: One row per owner, unit and period of a BRP that has several owners, with its part of each line.
    data_tests: [one_row_per: {arguments: {key: [brp, start_utc, unit, participant]}}]
    config: {meta: {section: none}}
  - name: owner_imbalances
    description: One row per owner, unit and imbalance period in which it is off its position, in a BRP of several owners.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, participant, start_utc]}}]
    config: {meta: {section: none}}
  - name: participant_parts
    description: One row per owner, unit and ledger line that has several owners.
    data_tests: [one_row_per: {arguments: {key: [line_id, component, start_utc, unit, participant, basis]}}]
    config: {meta: {section: none}}
  - name: plant_imbalances
    description: One row per BRP and unit with a priced imbalance, with what it produced and what the imbalance cost.
    data_tests: [one_row_per: {arguments: {key: [brp, unit, is_zone]}}]
    config: {meta: {section: none}}
  - name: standalone_amounts
    description: One row per owner, period and component of its BRP's imbalance, as if the owner were a BRP of its own.
    data_tests: [one_row_per: {arguments: {key: [brp, participant, start_utc, component]}}]
    config: {meta: {section: none}}
  - name: unit_owners
    description: One row per owner of a unit and day, with its weight in the unit and in the unit's regulation zone.
    data_tests: [one_row_per: {arguments: {key: [unit, delivery_date, participant, brp]}}]
    config: {meta: {section: none}}
