from mlctt.inductive.cases import Case as Case
