"""Terms with unknowns: reduction, unification, pruning, generalisation, and back to `core`.

`A[Ψ]` is seen raised to `ΠΨ.A`, with the level kept on the variable. It uses `syntax`, `core` and `report`.
"""
