"""A seeded, synthetic month of a whole system, at any share of national size.

It is made a day at a time in whole numbers: energy in kWh, power in kW, prices in cents.
"""
