"""All that splitting, matching and sizes ask of the signature."""

from typing import Final

from mypy_extensions import mypyc_attr

from mlctt.raised.terms import Entry

NEVER: Final = 1 << 40
"""The label of no path, above every level."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Families:
    """One question may be asked many times, so answers should be kept."""

    def constants(self, family: Entry) -> list[Entry]:
        """In order, shadowed ones too: those of `family` with `is_clause`, and broken ones that `may_belong`."""
        raise NotImplementedError

    def label(self, lower: Entry, upper: Entry) -> int:
        """The least level at which a variable of `lower` can occur in a term of `upper`, or `NEVER`; 0 for itself."""
        raise NotImplementedError

    def least_level(self, lower: Entry | None, upper: Entry | None) -> int:
        """`label`, where a family that is not known may occur anywhere."""
        return 0 if lower is None or upper is None or lower is upper else self.label(lower, upper)
