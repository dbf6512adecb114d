name: cuadre
config-version: 2
profile: cuadre

flags:
  send_anonymous_usage_stats: false

models:
  cuadre:
    +materialized: table
