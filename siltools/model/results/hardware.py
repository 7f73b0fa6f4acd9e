"""What a SIF's hardware achieves."""
