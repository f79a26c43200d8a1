"""Guesses the lemmas that a stuck case needs. Nothing here proves one, or is trusted.

`abduction` finds the goals that would close the case, `guessing` chooses their hypotheses, and `laws` adds the usual
properties of its families. `testing` tries each on small inputs, `generalising` makes it fit for induction, and
`statement` makes text of it.
"""
