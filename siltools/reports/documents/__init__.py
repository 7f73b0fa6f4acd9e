"""What each document says, whatever its format."""
