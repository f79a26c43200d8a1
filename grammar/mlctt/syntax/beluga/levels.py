"""The forms with levels in a declaration of LF, as the nodes that `.mlf` has for them."""

from mlctt.syntax import tree
from mlctt.syntax.beluga.tree import Box, Element, Substituted
from mlctt.syntax.beluga.walk import children


def writes_levels(node: tree.Node) -> bool:
    waiting = [node]
    while len(waiting) > 0:
        node = waiting.pop()
        if isinstance(node, (Box, Substituted)):
            return True
        waiting.extend(children(node))
    return False


def shared(term: tree.Term, problems: list[tree.SyntaxProblem]) -> tree.Term:
    """The parser has bounded its depth."""
    start, end = term.start, term.end
    if isinstance(term, tree.Sequence):
        return tree.Sequence(start, end, [shared(item, problems) for item in term.items])
    if isinstance(term, tree.Group):
        return tree.Group(start, end, shared(term.inner, problems))
    if isinstance(term, tree.Ascription):
        return tree.Ascription(start, end, shared(term.term, problems), shared(term.type, problems))
    if isinstance(term, tree.Arrow):
        nameless = tree.Name(term.domain.start, term.domain.start, "_", tree.NO_LEVEL, term.domain.start)
        binder, codomain = _binder(term.domain, nameless, term.domain, problems), shared(term.codomain, problems)
        if binder.type is None or binder.name.level != tree.NO_LEVEL:
            return tree.Pi(start, end, [binder], codomain)
        return tree.Arrow(start, end, binder.type, codomain)
    if isinstance(term, (tree.Pi, tree.Lambda)):
        binders = [_binder(each, each.name, each.type, problems) for each in term.binders]
        body = shared(term.body, problems)
        return (
            tree.Pi(start, end, binders, body) if isinstance(term, tree.Pi) else tree.Lambda(start, end, binders, body)
        )
    if isinstance(term, Substituted):
        entries = [_entry(item, problems) for item in term.substitution.items]
        if term.substitution.dots is not None or not isinstance(term.head, (tree.Name, tree.Hole)):
            return _refused(term, "In LF, only a variable takes a substitution, which lists all its entries", problems)
        return tree.Closure(start, end, term.head, entries)
    if isinstance(term, Box):
        binders, body = _context(term, problems), _body(term, problems)
        if term.level != tree.NO_LEVEL:
            return _refused(term, "Only the type of a variable has a level; a hat takes that of its place", problems)
        return tree.Group(start, end, tree.Hat(start, end, binders, body) if len(binders) > 0 else body)
    return term


def _binder(
    where: tree.Node, name: tree.Name, type: tree.Term | None, problems: list[tree.SyntaxProblem]
) -> tree.Binder:
    inner = type
    while isinstance(inner, tree.Group):
        inner = inner.inner
    if isinstance(inner, Box):
        name = tree.Name(name.start, name.end, name.text, inner.level, name.text_end)
        type = tree.Boxed(inner.start, inner.end, _body(inner, problems), _context(inner, problems))
    elif type is not None:
        type = shared(type, problems)
    return tree.Binder(where.start, where.end, name, type)


def _context(box: Box, problems: list[tree.SyntaxProblem]) -> list[tree.Binder]:
    binders: list[tree.Binder] = []
    for item in box.context.items:
        term = item.term
        if item.name is not None:
            binders.append(_binder(item, item.name, term, problems))
        elif isinstance(term, (tree.Name, tree.Omitted)):
            name = (
                term if isinstance(term, tree.Name) else tree.Name(term.start, term.end, "_", tree.NO_LEVEL, term.end)
            )
            binders.append(tree.Binder(item.start, item.end, name, None))
        else:
            _refused(item, "An entry of a context is a name, or a name with its type", problems)
    if box.context.dots is not None:
        _refused(box.context.dots, "A context in a declaration of LF lists all its entries", problems)
    return binders


def _body(box: Box, problems: list[tree.SyntaxProblem]) -> tree.Term:
    body = box.body
    if body is None or body.dots is not None or len(body.items) != 1:
        return _refused(body or box, "One term or type is needed here", problems)
    return _entry(body.items[0], problems)


def _entry(item: Element, problems: list[tree.SyntaxProblem]) -> tree.Term:
    term = shared(item.term, problems)
    return term if item.name is None else tree.Ascription(item.start, item.end, item.name, term)


def _refused(where: tree.Node, message: str, problems: list[tree.SyntaxProblem]) -> tree.Term:
    problems.append(tree.SyntaxProblem(where.start, where.end, "syntax", message))
    return tree.Omitted(where.start, where.end)
