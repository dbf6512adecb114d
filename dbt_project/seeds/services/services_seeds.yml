version: 2

# These seeds name input rows in three ways: `table`, `table.column=value`, and `table.column` for the rows in which
# that column is filled. A cell that names several, with spaces between them, means any of them.
seeds:
  - name: services
    description: >-
      Each service, in the order in which pages list them. `settled_from` is the first day whose rules settle it, and
      it reportedly ran between `ran_from` and `ran_to`. It prices the rows that it `settles`, and may charge a penalty
      on those that it `also_checks`. If it has `switched_on_by`, it is settled only when the inputs hold such a row or
      the setting `services` names it.
    config:
      column_types:
        service: varchar
        title: varchar
        title_es: varchar
        settled_from: date
        ran_from: date
        ran_to: date
        settles: varchar
        also_checks: varchar
        switched_on_by: varchar
  - name: service_needs
    description: >-
      What the services need on each day of the rows that they settle, or else of `on_days_of`. A need with a `scope`
      holds only in that scope.
    config:
      enabled: false # Only `cuadre inspect` reads it.
      column_types: {services: varchar, any_of: varchar, purpose: varchar, on_days_of: varchar, scope: varchar}
