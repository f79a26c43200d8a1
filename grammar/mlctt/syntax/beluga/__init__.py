"""Beluga's notation: LF, and programs over contextual objects."""
