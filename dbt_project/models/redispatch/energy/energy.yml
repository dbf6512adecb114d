version: 2

models:
  - name: annex_rows
    description: One row per day, code, kind of unit and sign of PMD of the price table.
    data_tests: [one_row_per: {arguments: {key: [delivery_date, code, units, pmd_sign]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: coded_redispatches
    description: >-
      One row per redispatch of the month that has energy, and per UPOTROR row of the day before, with the method that
      prices its code and any published price.
    data_tests: [one_row_per: {arguments: {key: [row_id]}}]
    config: {meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: redispatch_rows
    description: One row per redispatch of the month that has energy.
    data_tests: [one_row_per: {arguments: {key: [row_id]}}]
    config: {materialized: view, meta: {section: none}}
  - name: redispatch_methods
    description: One row per coded redispatch, saying whether it takes offer blocks or the complex offer.
    data_tests: [one_row_per: {arguments: {key: [row_id]}}]
    config: {materialized: view, meta: {section: "P.O. 3.2 of 2022 §4.5 and §7.1; of 2013, §3.3.3 and §5.1"}}
  - name: usable_offers
    description: One row per redispatch and offer on which it may draw.
    data_tests: [one_row_per: {arguments: {key: [row_id, offer_process, offer_start_utc, offer_minutes]}}]
    config: {meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: redispatch_periods
    description: One row per redispatch and period in which it is priced, with that period's offer and market prices.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: block_uses
    description: One row per redispatch period and offer block that it uses.
    data_tests: [one_row_per: {arguments: {key: [row_id, part, block]}}]
    config: {meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: block_lines
    description: One row per ledger line at the price of an offer block.
    data_tests: [one_row_per: {arguments: {key: [row_id, part, block]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 3.2 Annex I.1; P.O. 14.4 §20 and §21"}}
  - name: redispatch_remainders
    description: One row per redispatch period with energy that no offer block covers.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: previous_month_prices
    description: >-
      One row per local clock quarter-hour or hour, with the previous month's day-ahead prices at that time.
    data_tests: [one_row_per: {arguments: {key: [clock_time, minutes]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 3.2 Annex I.1"}}
  - name: annex_price_lines
    description: One row per ledger line that the price table prices from a market price.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 3.2 Annex I.1; P.O. 14.4 §20 and §21"}}
  - name: published_price_lines
    description: One row per ledger line that takes the published price, or is a gap for want of one.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {materialized: ephemeral, meta: {section: none}}
  - name: period_values
    description: One row per redispatch period, with only its key and the value of all its energy lines.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {meta: {section: none}}
  - name: priced_periods
    description: One row per redispatch period, with the value of all its energy lines.
    data_tests: [one_row_per: {arguments: {key: [row_id, part]}}]
    config: {materialized: ephemeral, meta: {section: none}}
  - name: kbo_lines
    description: One row per downward real-time period of a pumping unit that pays KBO.
    data_tests: [one_row_per: {arguments: {key: [rule, unit, start_utc, item]}}]
    config: {materialized: ephemeral, meta: {section: "P.O. 14.4 of 2015 §7.2.4"}}
