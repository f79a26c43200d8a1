"""Small proofs that read the same in both notations."""

NAT = "nat : type.\nz : nat.\ns : nat -> nat.\nbit : type.\non : bit.\n"
COPY = """\
copy : nat -> nat -> type.
%mode copy +A -B.
copy/z : copy z z.
copy/s : copy (s A) (s B) <- copy A B.
"""
COPY_WORLDS = "%worlds () (copy _ _).\n"
COPY_TOTAL = "%total A (copy A _).\n"
LEMMA = COPY + COPY_WORLDS + COPY_TOTAL


def caller(name, lemma):
    return f"""\
{name} : nat -> nat -> type.
%mode {name} +A -B.
- : {name} A B <- {lemma} A B.
%worlds () ({name} _ _).
%total {{}} ({name} _ _).
"""


CHAIN = NAT + LEMMA + caller("once", "copy") + caller("twice", "once")
