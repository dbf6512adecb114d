# Written by `python -m tools.generate` from assets/tables.
version: 2
sources:
  - name: inputs
    tables:
      - name: balancing_prices
        description: "Published prices of RR energy, secondary regulation and imbalances."
      - name: bilateral_nominations
        description: "The energy that each party nominated for a bilateral contract. If a party nominated some periods of a day, those that it left out count as zero."
      - name: cleared_energy
        description: "The energy that each market session cleared for an offer unit. On a day with intraday trades, give all of them, and give the continuous market a session number of its own."
      - name: coefficient_overrides
        description: "Other values for the rulebook's coefficients. Any row makes the run a what-if."
      - name: complex_offers
        description: "A thermal unit's complex offer for one day. From the 2024 edition only its start and turbine terms are used."
      - name: conditional_links
        description: "Conditions that make a tertiary offer block unavailable, depending on what happened to another block one or two quarter-hours earlier."
      - name: constraint_offers
        description: "The offers that each unit sent for solving technical constraints, with one row for each block. They price the redispatches that are paid as bid."
      - name: curtailment_factors
        description: "The units in each congested zone, and the facts that decide which of them is reduced first."
      - name: curtailment_needs
        description: "The production that phase 1 of technical constraints had to take out of a zone. Cuadre uses it to replay the reduction."
      - name: demand_balance
        description: "The system's two figures with which REE estimates demand in its runs up to C2. REE's public settlement zip fills this table."
      - name: export_losses
        description: "The transmission losses that REE adds to an export's programme. They come from the party's settlement zip."
      - name: instrumental_units
        description: "The instrumental unit on which REE books the imbalance of each unit's BRP. It comes from the party's settlement zip."
      - name: limits
        description: "Security limits on a unit's programme, as signed mean power over the period. A `real_time` row with neither a minimum nor a maximum lifts the earlier limits."
      - name: listed_units
        description: "The units that REE lists for a BRP, and that have no row in `units` because no file says their kind. They come from the party's settlement zip."
      - name: loss_coefficients
        description: "The network's losses, by which the meters of each tariff are raised to busbars. REE's public settlement zip fills this table."
      - name: metering_points
        description: "The unit that each metering point belongs to. A unit's measure is missing in a period in which one of its points has no reading. The party's settlement zip fills this table for CILs and for direct consumers."
      - name: meters
        description: "The energy that each unit produced or consumed, by its meter. Delivery checks and imbalances are worked out from it. A unit's points and tariffs add up exactly, and the sum is rounded once, to the kWh."
      - name: nominations
        description: "How the holder shared an offer unit's cleared energy among its programming units."
      - name: non_working_days
        description: "The days, besides weekends, that do not count towards a settlement deadline. They come from REE's public settlement zip."
      - name: offer_units
        description: "The programming units that bid together as one offer unit."
      - name: operator_meters
        description: "The measures with which REE settled each demand unit. They come from the party's settlement zip, and stand in for `meters` where you give none."
      - name: other_energy
        description: "A unit's or a regulation zone's energy on top of its final programme, other than tertiary and redispatches. The energy's sign is part of the key."
      - name: prices
        description: "Spain's prices in the day-ahead market and the intraday auctions. OMIE's files fill this table, so you need it only if you lack them."
      - name: rebalancing_needs
        description: "The energy that phase 2 of technical constraints had to move. Cuadre uses it to replay that phase."
      - name: redispatch_candidates
        description: "The units that could each have solved a constraint by raising their programme. Cuadre checks that the cheapest was taken."
      - name: redispatch_prices
        description: "Published redispatch prices that come apart from their energies. Several redispatch rows may share one."
      - name: redispatches
        description: "Energy that the operator redispatched to solve technical constraints. The energy's sign is part of the key."
      - name: reserve_assignments
        description: "Additional upward reserve that the operator assigned."
      - name: reserve_needs
        description: "The additional upward reserve that the operator asked for; the input of its replay."
      - name: reserve_offers
        description: "Blocks offered to the auction of additional upward reserve."
      - name: reserve_prices
        description: "Published marginal prices of additional upward reserve."
      - name: reserve_reductions
        description: "Needs of additional upward reserve that the operator lowered after the auction."
      - name: reserve_transfers
        description: "Accepted requests to move a unit's additional reserve to other units, from the row's hour to the end of its day."
      - name: schedules
        description: "The energy that each unit was programmed to produce or consume. You may leave out periods of zero: once a programme has rows for a day, a period with no row counts as zero. But a unit that has no row in any programme is missing, not zero."
      - name: secondary_capacity
        description: "Secondary regulation capacity that the operator assigned to a regulation zone."
      - name: secondary_shortfalls
        description: "A regulation zone's failures to follow secondary regulation in real time, as the operator measured and priced them."
      - name: segments
        description: "What each segment of REE's statements means. It comes from REE's public settlement zip."
      - name: settlement_calendar
        description: "When REE publishes each run of a month, and until when it takes claims. It comes from REE's public settlement zip."
      - name: shared_costs
        description: "Costs of the whole system that are shared out from December 2024. Give either the rate, or the amount and the energy that shares it."
      - name: srad_capacity
        description: "Power that a unit holds ready for the active demand response service (SRAD)."
      - name: srap_activations
        description: "The orders that the automatic power reduction system (SRAP) sent to each plant. If a reduction came in steps, give a row for each step."
      - name: srap_armings
        description: "The times during which each plant was armed for SRAP. Give them from 1 January, because plants take turns over the whole year."
      - name: srap_notices
        description: "The operator's notices that disqualify a plant from SRAP. Include those of earlier months."
      - name: srap_plants
        description: "The plants that take part in the automatic power reduction system (SRAP)."
      - name: statement
        description: "What Red Eléctrica says it settled, to set against the ledger. With a `date` and no period, each row is the total of a day. With a column `month` (`mes`) in place of both, it is that of a month."
      - name: system_balance
        description: "The balancing energy of the whole system, from which the imbalance price follows. Every figure is net of what was activated for other systems."
      - name: telemetry_quarters
        description: "Telemetry integrated to quarter-hours, with its coverage."
      - name: tertiary_activations
        description: "Tertiary regulation that the operator activated. A row gives either its power or its energy in one quarter-hour."
      - name: tertiary_needs
        description: "What the operator asked of tertiary regulation; the input of its replay."
      - name: tertiary_offers
        description: "Blocks offered to tertiary regulation."
      - name: tertiary_prices
        description: "Published tertiary marginal prices, by quarter-hour of delivery."
      - name: testing_forecasts
        description: "The deliveries that a unit in testing told the operator to expect. If an hour has several forecasts, the latest one counts."
      - name: unavailability
        description: "The times during which a unit could not reach its maximum power."
      - name: units
        description: "The programming units, and who answers for each."
