"""What every package shares: periods, table declarations, settings, the rulebook and the run being built."""
