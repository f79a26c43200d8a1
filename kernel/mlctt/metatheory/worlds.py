from mlctt.metatheory.clauses.worlds import Worlds as Worlds
