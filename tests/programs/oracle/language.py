"""The signature that every random function is written against, as text and as tables. Sorts ignore indices."""

from dataclasses import dataclass

PRELUDE = r"""
LF false : type = ;
LF nat : type = | z : nat | s : nat -> nat;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le N K -> le (s N) (s K);
LF even : nat -> type = | even_z : even z | even_s : even N -> even (s (s N));
LF eq : nat -> nat -> type = | refl : eq N N;
LF tm : type = | num : nat -> tm | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF same : tm -> tm -> type =
| same_num : same (num N) (num N)
| same_lam : ({x : tm} same x x -> same (M x) (N x)) -> same (lam M) (lam N)
| same_app : same M M' -> same N N' -> same (app M N) (app M' N');
schema plain = tm;
schema numbers = tm + nat;
schema pairs = block (x : tm, u : same x x);
schema mixed = tm + block (x : tm, y : tm);
inductive Bool : ctype = | Yes : Bool | No : Bool;
inductive Vec : [|- nat] -> ctype = | Nil : Vec [|- z] | Cons : Bool -> Vec [|- N] -> Vec [|- s N];
inductive Fin : [|- nat] -> ctype = | First : Fin [|- s N] | Next : Fin [|- N] -> Fin [|- s N];
inductive Ord : ctype = | Zero : Ord | Succ : Ord -> Ord | Limit : (Bool -> Ord) -> Ord;
coinductive Stream : ctype = | Hd : Stream :: [|- nat] | Tl : Stream :: Stream;
rec from : [|- nat] -> Stream = fun [|- N] .Hd => [|- N] | [|- N] .Tl => from [|- s N];
"""
CONSTANTS = {
    "false": {},
    "nat": {"z": [], "s": ["nat"]},
    "le": {"le_z": [], "le_s": ["le"]},
    "even": {"even_z": [], "even_s": ["even"]},
    "eq": {"refl": []},
    "tm": {"num": ["nat"], "lam": ["tm tm"], "app": ["tm", "tm"]},
    "same": {"same_num": [], "same_lam": ["tm same same"], "same_app": ["same", "same"]},
}
"""An argument is the families of its binders, and then its own."""
CONSTRUCTORS = {
    "Bool": {"Yes": [], "No": []},
    "Vec": {"Nil": [], "Cons": ["Bool", "Vec"]},
    "Fin": {"First": [], "Next": ["Fin"]},
    "Ord": {"Zero": [], "Succ": ["Ord"], "Limit": ["Branches"]},
}
"""`Branches` is `Bool -> Ord`."""
SCHEMAS = {
    "plain": [("tm",)],
    "numbers": [("tm",), ("nat",)],
    "pairs": [("tm", "same")],
    "mixed": [("tm",), ("tm", "tm")],
}


@dataclass(frozen=True)
class Context:
    """A context variable or none, and then entries. An entry has the families of its fields: several in a block."""

    base: str = ""
    entries: tuple = ()

    def extend(self, *entries):
        return Context(self.base, self.entries + entries)

    def bind(self, families):
        """The context under these binders, and their text."""
        names = [f"\\x{len(self.entries) + k}. " for k in range(len(families))]
        return self.extend(*[(family,) for family in families]), "".join(names)

    def hypotheses(self):
        return [
            (f"x{k}.{field + 1}" if len(entry) > 1 else f"x{k}", family)
            for k, entry in enumerate(self.entries)
            for field, family in enumerate(entry)
        ]

    def box(self, term):
        return f"[{self} |- {term}]"

    def __str__(self):
        words = [self.base] if self.base else []
        for k, entry in enumerate(self.entries):
            if len(entry) > 1:
                words.append(f"x{k} : block (x : tm, y : {entry[1].replace('same', 'same x x')})")
            else:
                words.append(f"x{k} : " + entry[0].replace("same", f"same x{k - 1} x{k - 1}"))
        return ", ".join(words)


EMPTY = Context()


def applied(head, arguments):
    return " ".join([head, *[f"({each})" for each in arguments]])
