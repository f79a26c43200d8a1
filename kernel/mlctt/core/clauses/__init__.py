"""Theorems with clauses. The certificate of one is its proof as a recursive function, which is checked step by step.

Read in this order: `certificates`, `worlds`, `sizes`, `checker`. `docs/theory.md` gives the reason for each rule.
"""
