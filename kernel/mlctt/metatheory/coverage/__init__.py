"""Whether patterns leave no case out: of the `inputs` of a family, and of the `outputs` of a premise."""
