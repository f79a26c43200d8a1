"""Whether patterns leave no case out: of the `inputs` of a family, and of the `outputs` of a premise."""

from mlctt.metatheory.coverage.inputs import missing_cases as missing_cases
