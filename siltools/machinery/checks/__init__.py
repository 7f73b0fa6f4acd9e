"""The rules on a machine function's rows, which make its case."""
