"""Proofs by induction: subordination, modes, worlds, termination, coverage and uniqueness.

It uses `printing` and `raised`, and never `elab` or `syntax`.
"""
