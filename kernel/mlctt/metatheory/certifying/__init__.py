"""Writes a checked claim's proof as the steps that `core.clauses` asks for. Nothing here is trusted."""
