"""All small closed inputs, as text, from the tables of `language` and the meaning of each index."""

from itertools import product

from tests.programs.oracle.language import CONSTANTS, SCHEMAS, Context, applied


def numeral(count):
    return "s (" * count + "z" + ")" * count


def contexts(schema, length=2):
    return [Context("", entries) for count in range(length + 1) for entries in product(SCHEMAS[schema], repeat=count)]


def variables(family, context):
    return [name for name, own in context.hypotheses() if own == family]


def terms(family, context, size):
    """Those with at most `size` heads."""
    return [term for exact in range(1, size + 1) for term in _exactly(family, context, exact)]


def _exactly(family, context, size):
    if size == 1:
        yield from variables(family, context)
    for constant, arguments in CONSTANTS[family].items():
        for sizes in product(range(1, size), repeat=len(arguments)):
            if sum(sizes) == size - 1:
                choices = [_abstractions(each, context, own) for each, own in zip(arguments, sizes, strict=True)]
                yield from (applied(constant, chosen) for chosen in product(*choices))


def _abstractions(argument, context, size):
    *binders, family = argument.split()
    inner, text = context.bind(binders)
    return [text + body for body in _exactly(family, inner, size)]


def _iterated(step, count, start):
    return f"({step} " * count + start + ")" * count


def inhabitants(sort, indices):
    """All values of a type with these numbers for its indices. Function arguments are the exception: a few."""
    match sort, indices:
        case "nat", []:
            return [f"[|- {numeral(count)}]" for count in range(4)]
        case "le", [n, k]:
            return [f"[|- {_iterated('le_s', n, 'le_z')}]"] if n <= k else []
        case "even", [n]:
            return [f"[|- {_iterated('even_s', n // 2, 'even_z')}]"] if n % 2 == 0 else []
        case "eq", [n, k]:
            return ["[|- refl]"] if n == k else []
        case "Bool", []:
            return ["Yes", "No"]
        case "Vec", [n]:
            shorter = inhabitants("Vec", [n - 1]) if n else []
            return [f"(Cons {head} {tail})" for head in ("Yes", "No") for tail in shorter] if n else ["Nil"]
        case "Fin", [n]:
            return [_iterated("Next", count, "First") for count in range(n)]
        case "Ord", []:
            small = ["Zero", "(Succ Zero)", "(Limit (fn b => Zero))"]
            limits = [f"(Limit (fun Yes => {yes} | No => {no}))" for yes in small for no in small]
            return [*small, *[f"(Succ {each})" for each in small[1:]], *limits]
        case "Stream", []:
            return ["(from [|- z])", "(from [|- s (s z)])"]
    raise ValueError(sort)
