"""Great Expectations suites and cross-table rules: typed tables to findings and SIF cases."""
