"""The command line. It uses `ide` and `workspace`, and `lsp` only to start the server."""
