"""The commands that read a run's figures."""
