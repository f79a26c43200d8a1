"""Goals, splitting and unification, which the proofs of clauses and of programs share. All terms here are raised.

Read in this order: `terms`, `subordination`, `variables`, `levels`, `unification`.
"""
