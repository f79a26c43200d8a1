"""Copies of an induction: with a change at one place, or with the constants of another signature."""

from mlctt.core import terms
from mlctt.core.clauses import certificates
from mlctt.core.clauses.certificates import AT_MOST, EQUAL, LESS, Induction, Statement
from mlctt.core.goals.terms import GoalVariable, Step
from mlctt.core.replay.table import ROWS
from mlctt.core.terms import Constant, Term

FIELDS = {
    kind: list(row.fields)
    for name, row in ROWS.items()
    if (kind := getattr(certificates, name, None) or getattr(terms, name, None))
    and kind not in (Constant, GoalVariable, terms.Sort)
} | {terms.Declaration: ["name", "level", "type", "context", "floor"]}
SIGNS = [LESS, AT_MOST, EQUAL]


def nodes(value, found):
    """Adds each node in it to the keys of `found`. Those that are there already are not entered."""
    if isinstance(value, list | tuple):
        for each in value:
            nodes(each, found)
    elif not isinstance(value, int | str) and value not in found:
        found[value] = None
        nodes([getattr(value, name) for name in FIELDS.get(type(value), [])], found)
    return found


def copied(value, images, change=(None, None, None)):
    """`images` has what each node becomes. The `change` is a node, a field and its value."""
    if isinstance(value, list | tuple):
        return type(value)(copied(each, images, change) for each in value)
    if type(value) in FIELDS and value not in images:
        old = [getattr(value, name) for name in FIELDS[type(value)]]
        new = [
            change[2] if value is change[0] and name == change[1] else copied(each, images, change)
            for name, each in zip(FIELDS[type(value)], old, strict=True)
        ]
        images[value] = value if new == old and not isinstance(value, Statement) else type(value)(*new)
    return images.get(value, value)


class Changer:
    """What it puts in a place comes from the `induction`, or from the statements that are `established`."""

    def __init__(self, induction, established, random):
        self.induction, self.random = induction, random
        self.lemmas = {each: each for each in established if each not in induction.statements}
        stated = nodes(induction.statements, {})
        proving = [each for each in nodes(induction, self.lemmas | stated) if each not in self.lemmas | stated]
        self.owners = [self._by_class(stated), self._by_class(proving)]
        self.spares = {}
        for node in nodes([induction, established], {}):
            self.spares.setdefault(self._sort(node), []).append(node)

    def _by_class(self, found):
        classes = {}
        for node in [each for each in found if type(each) in FIELDS]:
            classes.setdefault(type(node), []).append(node)
        return list(classes.values())

    def _sort(self, node):
        return next((each for each in (Term, Step) if isinstance(node, each)), type(node))

    def changed(self):
        """As often in a statement as in the proof, and in each class of node as often as in another."""
        choice = self.random.choice
        node = choice(choice(choice(self.owners)))
        field = choice([name for name in FIELDS[type(node)] if name != "name"])
        images = dict(self.lemmas)
        value = self._other(getattr(node, field), field)
        if isinstance(node, Induction) or field == "lemma":
            value = copied(value, images)
        return copied(self.induction, images, (node, field, value)), f"{type(node).__name__}.{field}"

    def _other(self, value, field):
        choice = self.random.choice
        if isinstance(value, int):
            return value + choice([-1, 1, 1, 2])
        if isinstance(value, str):
            return choice(SIGNS)
        if not isinstance(value, list | tuple):
            return choice(self.spares[self._sort(value)])
        items = list(value)
        if not items or (field == "world" and self.random.random() < 0.3):
            return type(value)([*items, self._new(field)])
        at, other = self.random.randrange(len(items)), self.random.randrange(len(items))
        way = choice(["drop", "repeat", "swap", "change", "change", "change"])
        if way == "swap":
            items[at], items[other] = items[other], items[at]
        elif way == "change":
            items[at] = self._other(items[at], f"{field} entry")
        else:
            items[at : at + 1] = [] if way == "drop" else [items[at]] * 2
        return type(value)(items)

    def _new(self, field):
        """An item for a list that is empty."""
        choice = self.random.choice
        if field in ("paths", "alternatives"):
            return []
        if field == "alternatives entry":
            return certificates.Relation(self.random.randrange(4), choice(SIGNS), self.random.randrange(4))
        if field == "instances entry":
            return certificates.BlockInstance(0, [0], [])
        if field == "world":
            own = certificates.Block("b", terms.Pi(choice(self.spares[terms.Declaration]), terms.TYPE), 0)
            return choice([own, *self.spares.get(certificates.Block, [])])
        if field in ("assumptions", "context"):
            return choice(self.spares[terms.Declaration])
        if field == "variables":
            return GoalVariable()
        return choice([0, -1]) if field.endswith(" entry") else choice(self.spares[Term])
