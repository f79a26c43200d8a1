"""The paper's calculus: all that an `ok` rests on. Its packages check what a `proved` rests on.

Read in this order: `terms`, `substitution`, `context`, `equality`, `checker`. `docs/theory.md` maps them to the paper.
"""
