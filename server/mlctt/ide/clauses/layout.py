"""Where a new premise goes in the text of a clause, with the clause's own arrows and indentation."""

import re
from collections.abc import Iterator

from mlctt.ide.proving.site import margin_of
from mlctt.syntax import tree
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.proving.style import BACKWARD_ARROWS, WIDTH, Style, arrow_of, arrows_lead


def premise_before(item: Item, offset: int, premise: str, style: Style) -> tuple[int, str]:
    """What to insert, and where, so that `premise` runs just before what stands at `offset` is needed."""
    declaration = project_of(item.unit).parsed(item).declaration
    assert isinstance(declaration, tree.Constant) and declaration.type is not None
    rest = declaration.type
    for arrow in _arrows(rest):
        if arrow.domain.start <= offset < arrow.domain.end:
            rest = arrow.codomain
    while isinstance(rest, tree.Pi):
        rest = rest.body
    arrow_text = arrow_of(item.text) or style.arrow
    space = _space(item, arrow_text, len(premise), style)
    if arrow_text in BACKWARD_ARROWS:
        return rest.end, f"{space}{arrow_text} {premise}"
    leads = arrows_lead(item.text) if "\n" in item.text and arrow_of(item.text) else style.arrows_lead
    return rest.start, f"{premise}{space}{arrow_text} " if leads else f"{premise} {arrow_text}{space}"


def _arrows(type: tree.Term) -> Iterator[tree.Arrow]:
    """Those of the premises, the last to run first."""
    while isinstance(type, tree.Arrow | tree.Pi | tree.Group):
        if isinstance(type, tree.Arrow):
            yield type
        type = type.codomain if isinstance(type, tree.Arrow) else type.body if isinstance(type, tree.Pi) else type.inner


def _space(item: Item, arrow: str, length: int, style: Style) -> str:
    leads = arrow in BACKWARD_ARROWS or arrows_lead(item.text)
    pattern = rf"[\r\n]([ \t]*){arrow}" if leads else rf"{arrow}[ \t\r]*\n([ \t]*)"
    if (line := re.search(pattern, item.text)) is not None:
        return "\n" + line.group(1)
    is_short = "\n" not in item.text and len(margin_of(item) + item.text) + length + 4 <= WIDTH
    if is_short and (style.one_line or arrow_of(item.text)):
        return " "
    return "\n" + margin_of(item) + style.indent.removeprefix(style.margin)
