"""Self-contained HTML reports, each with its figures as JSON beside it."""
