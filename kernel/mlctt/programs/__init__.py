"""Programs over contextual objects: their terms, unification with records, reconstruction and evaluation.

It uses `printing`, `signature`, `raised`, `syntax`, `core` and `report`.
"""
