"""Achieved SIL: PFD and PFH models, architecture and spurious trips."""
