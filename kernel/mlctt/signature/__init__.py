"""The signature as one declaration sees it: names, blocks and broken entries, and resolution against its clauses."""
