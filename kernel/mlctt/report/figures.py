"""A rule of LF as an inference figure, as plain data. Its formulas are printed in the file's notation."""

from typing import final


@final
class Premise:
    """`formula` is derived under the `assumptions`, which the rule discharges: parameters `x : A`, and hypotheses."""

    def __init__(self, assumptions: list[str], formula: str) -> None:
        self.assumptions = assumptions
        self.formula = formula


@final
class Figure:
    """The `premises` are in the order of the rule's type. The first `quantified` of them are its leading Πs."""

    def __init__(self, name: str, premises: list[Premise], quantified: int, conclusion: str) -> None:
        self.name = name
        self.premises = premises
        self.quantified = quantified
        self.conclusion = conclusion
