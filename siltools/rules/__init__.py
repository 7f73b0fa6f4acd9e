"""The checks that SIFs and machine functions share, and the ledger of what they find."""
