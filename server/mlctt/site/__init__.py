"""A development as a static site. It shows what `ide` says, and has no checker or printer of its own."""
