"""What people take out of the warehouse: explanations, differences, claims, exports and pages.

Everything here reads published runs. It adds and subtracts their amounts, and prices nothing.
"""
