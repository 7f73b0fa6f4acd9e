"""How sure the figures are, and what the doubt comes from."""
