"""Programs over contextual objects: their typing, and their totality.

Read in this order: `terms`, `contexts`, `evidence`, `checker`; then `equations`, `coverage`, `sizes`, `termination`,
`positivity`, `totality`. `docs/theory.md` gives the reason for each rule.
"""
