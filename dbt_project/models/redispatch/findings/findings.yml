version: 2

models:
  - name: offer_findings
    description: One row per finding on the price of redispatched energy.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config: {meta: {section: none}}
  - name: start_findings
    description: One row per finding on a start or a complex price.
    data_tests: [one_row_per: {arguments: {key: [check_id, unit, delivery_date, period, source_file, source_row]}}]
    config: {meta: {section: none}}
