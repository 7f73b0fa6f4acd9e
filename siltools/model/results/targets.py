"""What each method requires of a SIF."""
