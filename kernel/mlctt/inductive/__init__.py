"""LF families as inductive types: splitting a variable into its cases, matching, and the subterm order.

It uses `raised`, and knows no directive: all that it asks of the signature is in `families`.
"""
