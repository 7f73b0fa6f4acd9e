"""Target SIL: risk graph, risk matrix, LOPA, minimum SIL and the target policy."""
