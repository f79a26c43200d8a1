"""The totality of programs. It checks what untrusted search wrote down, and searches for nothing itself.

Read in this order: `certificates`, `subordination`, `unification`, `coverage`, `termination`, `positivity`,
`checker`. `docs/theory.md` gives the reason for each rule.
"""
