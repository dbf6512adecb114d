"""The allocations of the procedures, as pure functions on integers (kW, kWh, cents)."""
