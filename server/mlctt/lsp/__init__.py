"""The Language Server Protocol, over pygls, which no other layer imports. It uses `ide` and `workspace`."""
