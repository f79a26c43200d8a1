"""One function for each alias in the grammars, which makes the value of a rule from the values of its symbols."""
