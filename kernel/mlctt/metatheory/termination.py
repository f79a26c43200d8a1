from mlctt.metatheory.clauses.termination import Termination as Termination
