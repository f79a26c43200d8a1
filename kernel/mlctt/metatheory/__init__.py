"""Twelf's proofs by induction: what the directives claim, and whether it holds. `verify` is the way in.

It uses `inductive`, `printing` and `raised`, and never `elab` or `syntax`.
"""
