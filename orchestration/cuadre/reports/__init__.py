"""What people take out of the warehouse: differences, claims, exports and the HTML report.

Everything here reads published runs. It adds and subtracts their amounts, and prices nothing.
"""
