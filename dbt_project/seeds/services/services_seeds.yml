version: 2

seeds:
  - name: service_spans
    description: >-
      The first day whose rules settle a service, where there is one, and the days between which a service
      reportedly ran.
    config:
      column_types: {service: varchar, settled_from: date, ran_from: date, ran_to: date}
