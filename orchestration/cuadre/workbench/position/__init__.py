"""The position by month: what is calculated, stated, accrued, claimed and repaid, and the next deadline."""
