"""What a project is: its tables and their fields, quantities, voting, bands and results."""
