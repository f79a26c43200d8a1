"""The search for missing cases, for measures, and for the steps that `core.programs` checks. None of it is trusted."""
