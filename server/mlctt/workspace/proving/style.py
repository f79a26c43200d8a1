"""How a file writes its clauses: their names, their arrows and their indentation."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Final

from mlctt.prover.induction.writer import Wording
from mlctt.syntax.notation import Notation

_ANONYMOUS: Final = ("-", "_", "&")
WIDTH: Final = 80
BACKWARD_ARROWS: Final = ("<-", "←")
_HEAD: Final = re.compile(r"([^\s:]+)(\s*):")
_BACKWARD: Final = re.compile(r"(?<=\s)(<-|←)(?=\s)")
_FORWARD: Final = re.compile(r"(?<=\s)(->|→)(?=\s)")
_SEPARATORS: Final = "/_-"


@dataclass(frozen=True)
class Sample:
    """A clause of `family` that is in the file, and the white space before it on its line."""

    family: str
    text: str
    margin: str = ""


@dataclass(frozen=True)
class Style:
    """A name is `prefix`, then the name of the case if it `is_descriptive`. `indent` is that of a premise's line.

    With `one_line`, the premises stay beside the conclusion if they fit. `gap` stands between two clauses.
    If `arrows_lead`, a `->` starts a line rather than ends one.
    """

    prefix: str = "-"
    is_descriptive: bool = False
    colon: str = " :"
    arrow: str = "<-"
    margin: str = ""
    indent: str = "   "
    one_line: bool = False
    gap: str = "\n"
    arrows_lead: bool = False

    def name(self, case: str, notation: Notation, is_taken: Callable[[str], bool]) -> str:
        """`case` is the constructor that tells this clause from the others, if there is one."""
        if not self.is_descriptive:
            return self.prefix
        base = self.prefix + (_suffix(case) or "1")
        name, number = base, 1
        while is_taken(name):
            number += 1
            name = f"{self.prefix}{number}" if not case else f"{base}{number}"
        return name if notation.is_legal(name) else "-"

    def clause(self, name: str, wording: Wording) -> str:
        """Without the margin of its first line."""
        start = " ".join([name + self.colon, *wording.quantifiers])
        parts = [wording.conclusion, *wording.premises]
        if self.arrow not in BACKWARD_ARROWS:
            parts.reverse()
        line = f"{start} {self.joint(' ').join(parts)}."
        if len(self.margin + line) <= WIDTH and (self.one_line or len(parts) == 1):
            return line
        lines = (f"{self.margin}{start} " + self.joint(f"\n{self.indent}").join(parts) + ".").split("\n")
        return "\n".join(_broken(line, self.indent + "   ") for line in lines).removeprefix(self.margin)

    def step(self) -> str:
        """How much further in than its clause a premise stands."""
        return self.indent.removeprefix(self.margin)

    def for_family(self, old: str, new: str) -> "Style":
        """For the clauses of another family."""
        if not self.is_descriptive or self.prefix.startswith("-"):
            return self
        return replace(self, prefix=new + (self.prefix.removeprefix(old) if self.prefix.startswith(old) else "/"))

    def joint(self, space: str) -> str:
        """The arrow, with `space` on the side where a line may break."""
        return f"{space}{self.arrow} " if self.arrows_lead or self.arrow in BACKWARD_ARROWS else f" {self.arrow}{space}"


def filled(statement: str, style: Style) -> str:
    """With a line for each argument, if it does not fit on one."""
    if len(style.margin + statement) <= WIDTH:
        return statement
    starts = [0, *(arrow.start() for arrow in _FORWARD.finditer(_outermost(statement))), len(statement)]
    return f"\n{style.indent}".join(statement[start:end].rstrip() for start, end in pairwise(starts))


def _broken(line: str, indent: str) -> str:
    """While it is too long, at the last space that fits and stands in the fewest brackets."""
    lines, depth = [], 0
    while len(line) > WIDTH:
        spaces, inner = [], depth
        for position, letter in enumerate(line[: WIDTH + 1]):
            inner += (letter in "([{") - (letter in ")]}")
            if letter == " " and position > len(indent) + WIDTH // 4:
                spaces.append((inner, -position))
        if not spaces:
            break
        depth, position = min(spaces)
        lines.append(line[:-position])
        line = indent + " " * depth + line[1 - position :]
    return "\n".join([*lines, line])


def style_of(family: str, samples: list[Sample], gap: str = "\n") -> Style:
    """For a clause of `family`. `samples` are clauses of theorems in the file, the most telling first."""
    if not samples:
        return Style(gap=gap)
    margin = samples[0].margin
    head = _HEAD.match(samples[0].text)
    colon = head.group(2) + ":" if head is not None and head.group(2) in ("", "\t") else " :"
    prefix, is_descriptive = _naming(family, samples)
    arrow, indent, one_line = _layout(samples, margin)
    leads = any(arrows_lead(sample.text) for sample in samples)
    return Style(prefix, is_descriptive, colon, arrow, margin, indent, one_line, gap, leads)


def arrows_lead(clause: str) -> bool:
    return re.search(r"\n[ \t]*(->|→)\s", _outermost(clause)) is not None


def arrow_of(clause: str) -> str:
    """That of its premises, if it has any."""
    text = _outermost(clause)
    arrow = _BACKWARD.search(text) or _FORWARD.search(text)
    return "" if arrow is None else arrow.group(1)


def _naming(family: str, samples: list[Sample]) -> tuple[str, bool]:
    owner = samples[0].family
    heads = [_HEAD.match(sample.text) for sample in samples if sample.family == owner]
    names = [head.group(1) for head in heads if head is not None]
    if not names or names[0] in _ANONYMOUS:
        return names[0] if names else "-", False
    name = names[0]
    if name.startswith(owner) and len(name) > len(owner) and name[len(owner)] in _SEPARATORS:
        return family + name[len(owner)], True
    if name.startswith("-"):
        return "-/" if name.startswith("-/") else "-", True
    cut = max(name.find(separator) for separator in _SEPARATORS)
    if cut > 0 and owner == family and 2 * sum(other.startswith(name[: cut + 1]) for other in names) > len(names):
        return name[: cut + 1], True
    return family + (name[cut] if cut > 0 else "/"), True


def _layout(samples: list[Sample], margin: str) -> tuple[str, str, bool]:
    for sample in samples:
        text, arrow = _outermost(sample.text), arrow_of(sample.text)
        if not arrow:
            continue
        line = re.search(r"\n([ \t]*)(?:<-|←)" if arrow in BACKWARD_ARROWS else r"\n([ \t]*)[^\s%]", text)
        if line is None:
            return arrow, margin + "   ", "\n" not in text
        return arrow, margin + line.group(1).removeprefix(sample.margin), False
    return "<-", margin + "   ", False


def _outermost(text: str) -> str:
    """What stands in brackets is blotted out, and so are comments."""
    letters, depth = [], 0
    for letter in re.sub(r"%[ \t%].*", "", text):
        depth += letter in "([{"
        letters.append("#" if depth > 0 else letter)
        depth -= letter in ")]}"
    return "".join(letters)


def _suffix(constructor: str) -> str:
    """`le/s` gives `s`."""
    for separator in _SEPARATORS:
        before, _, after = constructor.partition(separator)
        if before and after:
            return after
    return constructor.strip(_SEPARATORS)
