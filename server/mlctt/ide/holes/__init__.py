"""Actions on holes. They use `source` and `prover`."""
