"""Items that SIFs share: their joint PFD, what a bypass does, and fault trees for other engines."""
