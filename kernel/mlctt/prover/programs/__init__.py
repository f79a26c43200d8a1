"""The tactics of programs. Each step is text, and the state after it is what reconstruction makes of that text.

`sequents` has the state at a hole, and `steps` the ways on from it. `backward` builds a value from what is known, and
`forward` adds to that. `planner` gives these to `prover.planning`. `phrases` and `drafts` are the writer.
"""
