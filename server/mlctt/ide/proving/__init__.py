"""`Prove`: writes the missing cases of a theorem, and completes clauses that have holes. All is checked as text."""
