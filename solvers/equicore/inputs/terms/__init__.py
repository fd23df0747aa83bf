"""Games from values and costs: reads each, leaves out what merely bars a pair, and takes their difference exactly.

Where there are only costs, it assumes a value.
"""
