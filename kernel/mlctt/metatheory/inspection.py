from mlctt.inductive.inspection import gather_variables as gather_variables
