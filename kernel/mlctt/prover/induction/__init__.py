"""Proves the cases of a theorem: splits, appeals to the induction hypothesis and to lemmas, inverts, builds outputs.

`planner` shares the time among cases and splits. A case that is not split is proved by `forward`, which adds the
outputs of calls to what is known, and `backward`, which builds the outputs from that. `writer` makes text of a proof.
"""
