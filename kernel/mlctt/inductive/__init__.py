"""LF families as inductive types: splitting a variable into its cases, matching, and the subterm order.

It uses `signature` and `raised`, and knows no directive: all that it asks of the constants is in `families`.
"""
