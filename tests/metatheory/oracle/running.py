"""Runs what a theorem claims: search answers each small input in each small context, and the kernel accepts that.

Nothing here uses subordination, splitting or matching. Of the metatheory it takes only the directives.
"""

from itertools import islice, product

from mlctt.core.budget import Budget
from mlctt.core.checker import define
from mlctt.core.errors import KernelError, LimitError
from mlctt.inductive.inspection import parameters
from mlctt.logic.depth_first import DepthFirst
from mlctt.metatheory.claims import INPUT, MODE, TOTAL, WORLDS
from mlctt.printing.printer import Printer
from mlctt.raised.canonical import Translator
from mlctt.raised.generalise import Collector, Refusal
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import Subst, fresh, substitute
from mlctt.raised.telescope import Telescope
from mlctt.raised.terms import EMPTY, IN_TYPE, NEVER_OCCURS, NOWHERE, Context, Lam, Pi, Root, Var, root
from mlctt.raised.unify import Unifier
from mlctt.signature.resolution import Resolution, target_of

BLOCKS_PER_CONTEXT = 2
SMALL_SIZE = 3
"""Inputs of up to this many heads are enumerated, and larger ones drawn at random."""
SMALL_INPUTS = 25
LARGE_INPUTS = 6
ANSWERS = 3
SEARCH_STEPS = 200_000
LOOPING_DEPTH = 50
"""Out of steps with fewer calls nested than this, it is the answer or the number of calls that is huge."""
ENUMERATION_STEPS = 30_000


class Trial:
    """`runs` counts the inputs tried, `unfinished` those too costly to tell, and `failure` is a counterexample.

    If it `exhausts` the search, it also finds a loop that lies behind the first answers.
    """

    def __init__(self, source, name, random, exhausts=False):
        end = len(source.unit.items)
        self.source = source
        self.scope = source.project.scope(source.unit, end)
        self.theory = source.project.theory(source.unit, end, lambda: None)
        self.family = self.scope.lookup(name).entry
        self.random = random
        self.exhausts = exhausts
        self.runs = 0
        self.unfinished = 0
        self.failure = None
        blocks = self.theory.known(WORLDS, self.family).claim.blocks
        for count in range(BLOCKS_PER_CONTEXT + 1):
            for chosen in product(blocks, repeat=count):
                self._attempt(chosen, SMALL_SIZE, SMALL_INPUTS)
                for _ in range(LARGE_INPUTS):
                    self._attempt(chosen, random.randint(SMALL_SIZE + 1, 14), 1)

    def _attempt(self, blocks, size, count):
        if self.failure is not None:
            return
        self.unifier = Unifier(Budget(None, ENUMERATION_STEPS))
        resolution = Resolution(self.scope, self.unifier, IN_TYPE, NOWHERE)
        goal, given = self._goal(blocks)
        try:
            for _ in islice(self._fillings(resolution, given, size), count):
                self.runs += 1
                self.failure = self._run(goal)
                if self.failure is not None:
                    return
        except LimitError:
            pass

    def _goal(self, blocks):
        """`Π context. family arguments`, and the unknowns in it that are to be enumerated."""
        budget = self.unifier.budget
        context, binders, given = EMPTY, [], []
        for block in blocks:
            kind, sigma, position = type_of(block.schema), None, 0
            while isinstance(kind, Pi):
                domain = substitute(kind.domain, sigma, budget)
                if position < block.some:
                    given.append(self._unknown(kind.var, context, domain))
                    sigma = Subst(kind.var, given[-1], sigma)
                elif kind.var.bit == NEVER_OCCURS and self.theory.known(TOTAL, family_of(domain)):
                    binders.append((Var("", kind.var.level, kind.var.arity, NEVER_OCCURS), domain))
                else:
                    context = Context(fresh(kind.var, budget), domain, context)
                    binders.append((context.var, domain))
                    sigma = Subst(kind.var, context.term, sigma)
                kind, position = kind.body, position + 1
        args, sigma = [], None
        for binder, sign in zip(
            parameters(self.family, budget), self.theory.known(MODE, self.family).signs, strict=True
        ):
            args.append(self._unknown(binder.var, context, substitute(binder.domain, sigma, budget)))
            sigma = Subst(binder.var, args[-1], sigma)
            if sign == INPUT:
                given.append(args[-1])
        goal = root(self.family, args)
        for var, domain in reversed(binders):
            goal = Pi(var, domain, goal)
        return goal, given

    def _unknown(self, var, context, type):
        return self.unifier.new_meta(var.name, context.chop(var.level), type, IN_TYPE, NOWHERE)

    def _fillings(self, resolution, terms, size):
        """The last unknown first, since a derivation tells its indices."""
        unifier = resolution.unifier
        unknowns = _unknowns(terms, unifier.budget)
        if not unknowns:
            if unifier.pending is None:
                yield
            return
        if size == 0:
            return
        goal = unknowns[-1]
        family, indices = target_of(goal, unifier.budget)
        constants = [clause for clause in resolution.constants(family) if not clause.head.defined]
        clauses = resolution.assumptions(goal.context, family) + constants
        self.random.shuffle(clauses)
        mark, pending = len(unifier.trail), unifier.pending
        for clause in clauses:
            if resolution.resolve(clause, goal, indices) is not None:
                yield from self._fillings(resolution, terms, size - 1)
            unifier.undo(mark, pending)

    def _is_grounded(self, proof, unifier):
        """Gives some small value to each variable of a clause that nothing determined, if its type has one."""
        resolution = Resolution(self.scope, unifier, IN_TYPE, NOWHERE)
        while unknowns := _unknowns([proof], unifier.budget):
            last = [unknowns[-1].occurrence()]
            if not any(True for size in range(1, SMALL_SIZE + 1) for _ in self._fillings(resolution, last, size)):
                return False
        return True

    def _run(self, goal):
        unifier = Unifier(Budget(None, SEARCH_STEPS))
        machine = DepthFirst(Resolution(self.scope, unifier, IN_TYPE, NOWHERE, program=True), goal)
        answers, fault = 0, None
        try:
            while fault is None and answers < ANSWERS and machine.next_solution():
                if _unknowns([goal], unifier.budget):
                    fault = "has an answer that is not ground"
                # A clause may apply only on a condition that search cannot decide. That is no answer yet.
                elif unifier.pending is None and self._is_grounded(machine.proof, unifier):
                    answers += 1
                    fault = _objection(machine.proof, goal)
            while fault is None and answers == ANSWERS and self.exhausts and machine.next_solution():
                pass
            fault = fault or (None if answers else "has no answer")
        except LimitError:
            fault = "loops" if self._depth(unifier.trail) > LOOPING_DEPTH else None
            self.unfinished += fault is None
        unifier.undo(0, None)
        if fault is None:
            return None
        return f"{Printer(self.scope, self.source.unit.notation, self.source.project.options).type(goal)} {fault}"

    def _depth(self, solved):
        """How deeply calls are nested among the `solved` unknowns, in which a goal comes before its premises."""
        depths = {}
        for goal in solved:
            if self.theory.known(MODE, family_of(goal.type)) and isinstance(goal.solution, Root):
                for arg in goal.solution.args:
                    while isinstance(arg, Lam):
                        arg = arg.body
                    depths[arg.head] = depths.get(goal, 0) + 1
        return max(depths.values(), default=0)


def _unknowns(terms, budget):
    collector = Collector(False, budget)
    for term in terms:
        collector.visit(term)
    return collector.found


def _objection(proof, goal):
    budget = Budget(None, SEARCH_STEPS)
    try:
        translator = Translator(Telescope([], set(), False, budget), False, NOWHERE, budget)
        define("answer", translator.classifier(goal), translator.definition(proof, goal), budget)
    except (KernelError, Refusal) as error:
        return f"has an answer that the kernel rejects: {error}"
    return None
