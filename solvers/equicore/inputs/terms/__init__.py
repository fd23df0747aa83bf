"""Games from values and costs: reads each as a table, takes their difference exactly, and assumes a missing value."""
