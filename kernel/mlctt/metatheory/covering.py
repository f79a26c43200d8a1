from mlctt.inductive.matching import Pattern as Pattern
from mlctt.inductive.matching import pattern_of as pattern_of
