"""`Game` and its constructors, the rules that turn users' numbers into exact weights, and the file readers."""
