from mlctt.prover.shapes import Shape as Shape
from mlctt.prover.shapes import variables_of as variables_of
