"""The paper's calculus: all that an `ok` rests on. A `proved` rests on the metatheory and its unifier too.

Read in this order: `terms`, `substitution`, `context`, `equality`, `checker`. `docs/theory.md` maps them to the paper.
"""
