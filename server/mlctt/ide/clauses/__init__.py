"""Actions on theorems and their clauses. They use `holes` and `proving`."""
