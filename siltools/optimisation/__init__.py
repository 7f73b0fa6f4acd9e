"""What to do about a SIF: life-cycle cost, the design search, remedies and headroom."""
