version: 2

models:
  - name: offer_findings
    description: One row per finding on the price of redispatched energy.
    config: {meta: {section: none}}
  - name: start_findings
    description: One row per finding on a start or a complex price.
    config: {meta: {section: none}}
