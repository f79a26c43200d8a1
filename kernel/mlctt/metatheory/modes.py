from mlctt.metatheory.clauses.modes import Flow as Flow
