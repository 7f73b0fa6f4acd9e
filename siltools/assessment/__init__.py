"""One SIF's case to its result rows, by way of the calculating packages. No I/O."""
