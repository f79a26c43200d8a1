"""Runs a signature as a logic program, for `%solve` and `%query`. It uses `signature` and `raised`."""
