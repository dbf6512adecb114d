# Written by `python -m tools.generate` from assets/tables.
version: 2
sources:
  - name: inputs
    tables:
      - name: bilateral_nominations
        description: "What each party nominated for a bilateral contract. A period that a party leaves out of a day that it nominated is zero."
      - name: cleared_energy
        description: "The energy that each market session cleared for an offer unit."
      - name: coefficient_overrides
        description: "Other values for the rulebook's coefficients. Any row makes the run a what-if."
      - name: complex_offers
        description: "The four terms of a thermal unit's complex offer for one day."
      - name: conditional_links
        description: "Conditions that close a tertiary offer block, by what became of a block in one of the two quarter-hours before."
      - name: constraint_offers
        description: "Blocks offered to the technical-constraint processes."
      - name: curtailment_factors
        description: "The units of each congested zone, with what sets their order of curtailment."
      - name: curtailment_needs
        description: "The production that phase 1 of technical constraints had to take out of a zone; the input of its replay."
      - name: limits
        description: "Security limits on a unit's programme, as signed mean power over the period."
      - name: meters
        description: "Metered energy."
      - name: nominations
        description: "How the holder shared an offer unit's cleared energy among its programming units."
      - name: offer_units
        description: "The programming units that bid together as one offer unit."
      - name: other_energy
        description: "Energy that is not settled here but counts in the delivery checks."
      - name: prices
        description: "Spain's day-ahead and intraday auction prices."
      - name: rebalancing_needs
        description: "The energy that phase 2 of technical constraints had to move; the input of its replay."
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
        description: "The units' programmes. A row that is absent is zero when its programme has rows for that day."
      - name: srap_activations
        description: "SRAP orders to reduce power. Each step of a stepped reduction is a row."
      - name: srap_armings
        description: "Spans in which a plant was armed for SRAP. Give them from 1 January, since turns are shared over the year."
      - name: srap_notices
        description: "The operator's notices that disqualify a plant from SRAP, those of earlier months included."
      - name: srap_plants
        description: "The plants that take part in the automatic power reduction system (SRAP)."
      - name: statement
        description: "What Red Eléctrica says it settled, to set against the ledger."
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
        description: "The deliveries that a unit in testing told the operator to expect. The latest one of a period stands."
      - name: unavailability
        description: "Spans in which a unit could not reach its maximum power."
      - name: units
        description: "The programming units, and who answers for each."
