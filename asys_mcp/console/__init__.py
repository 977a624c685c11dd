"""What a person sees: views for the terminal, the demo and the report."""
