"""Editor features as plain data in and out, one module each. They use `holes`, `fixes`, `source` and `workspace`."""
