"""Checks an export of proofs again, with nothing but the kernel. Its input may be hostile.

Read in this order: `entries`, `table`, `reader`, `statements`. `docs/replay.md` gives the format.
"""
