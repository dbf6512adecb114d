name: cuadre
config-version: 2
profile: cuadre

flags:
  send_anonymous_usage_stats: false

# A model that is tagged with services has no rows unless one of them has inputs, so a settlement may leave it out.
models:
  cuadre:
    +materialized: table
    +post-hook: "{{ store() }}"
    redispatch:
      redispatched_quarters: &constraints {+tags: [constraints]}
      delivery: *constraints
      start_ups: *constraints
      starts: *constraints
      energy:
        coded_redispatches: *constraints
        period_values: *constraints
        redispatch_periods: *constraints
        redispatch_remainders: *constraints
      findings:
        start_findings: *constraints
    tertiary:
      tertiary_energy: &balancing {+tags: [tertiary, reserve, rr, secondary, srad]}
      tertiary_lines: *balancing
    reserve:
      reserve_checks: *balancing
      reserve_findings: *balancing
    rr: *balancing
    secondary: *balancing
    srad: *balancing
    imbalance:
      brp_days: &brps {+tags: [imbalance, shared_costs]}
      brp_imbalances: *brps
      brp_members: *brps
      demand_months: *brps
      imbalance_findings: *brps
      imbalance_lines: *brps
      imbalance_periods: *brps
      imbalance_prices: *brps
      member_notes: *brps
      member_positions: *brps
      untracked_periods: *brps
    shared_costs: *brps
    metering:
      meter_stakes: *brps
    reconcile:
      imbalance_costs: *brps
      unit_imbalances: *brps
    owners:
      netted_parts: *brps
      owner_imbalances: *brps
      plant_imbalances: *brps
      standalone_amounts: *brps
    ledger:
      redispatch_ledger: *constraints
      common_ledger: *balancing
      services_ledger: *balancing
      imbalance_ledger: *brps
      adjustment_ledger: *brps
      brp_cost_ledger: *brps
