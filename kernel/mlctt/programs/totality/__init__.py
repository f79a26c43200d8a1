"""The search for what `core.totality` checks: trees of splits, and measures. None of it is trusted."""
