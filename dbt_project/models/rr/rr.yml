version: 2

models:
  - name: rr_energy
    description: >-
      One row per RR activation and period, at its price.
    data_tests: [one_row_per: {arguments: {key: [source_file, source_row, unit, direction, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §5.1, §5.2"}}
  - name: rr_findings
    description: >-
      One row per unit with RR energy on days when the product did not exist.
    data_tests: [one_row_per: {arguments: {key: [unit]}}]
    config: {meta: {section: none}}
  - name: rr_lines
    description: >-
      One row per RR activation and period, as a ledger line.
    data_tests: [one_row_per: {arguments: {key: [source_file, source_row, unit, direction, start_utc]}}]
    config: {meta: {section: "P.O. 14.4 §5.1, §5.2"}}
