"""Programs over contextual objects, on top of the paper's calculus, which does not know of them.

Read in this order: `terms`, `equality`, `paths`, `signature`, `objects`, `expressions`, `checker`.
`docs/theory.md` gives the rules.
"""
