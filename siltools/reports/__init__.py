"""What people read: explanations, charts, HTML and Excel."""
