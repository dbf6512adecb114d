"""The queries behind the web workbench and the offline report. They run on `Run.connect(VIEWS)`."""

# A run opens in less than half the time with only the views that these queries name.
VIEWS = (
    *("ledger", "ledger_totals", "assumptions"),
    *("findings", "coverage", "checks_not_made", "replay_differences", "sources"),
    *("reconciliation", "reconciliation_days", "unit_imbalances"),
    *("day_ahead_prices", "imbalance_prices", "tertiary_marginal_prices"),
    *("stored.programme_breaks", "stored_inputs.units", "stored_inputs.schedules"),
    "stored.plant_imbalances",
)
