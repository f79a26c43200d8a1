"""Writes terms and proofs for the user. Untrusted: what it writes is checked like any other text.

It uses `metatheory`, `inductive` and `elab`.
"""
