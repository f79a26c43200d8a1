"""The part of the metatheory that needs no terms: what holds at each declaration, what is frozen, and statuses.

It knows declarations only as keys and facts, so it runs as well on what the disk cache or another process gave.
"""
