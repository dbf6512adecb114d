"""Benchmarks: `python -m benchmarks` measures the speed and memory targets."""
