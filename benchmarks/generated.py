"""A Twelf project of any size: each module is a small typed language with a proof, and embeds the one before."""

from pathlib import Path

OPERATORS = 12

_LANGUAGE = """\
tp# : type.  %name tp# T.
base# : tp#.
arrow# : tp# -> tp# -> tp#.
tm# : type.  %name tm# E x.
lam# : tp# -> (tm# -> tm#) -> tm#.
app# : tm# -> tm# -> tm#.

of# : tm# -> tp# -> type.
of#/lam : of# (lam# T E) (arrow# T U)
  <- ({x} of# x T -> of# (E x) U).
of#/app : of# (app# E F) U
  <- of# E (arrow# T U)
  <- of# F T.

step# : tm# -> tm# -> type.
step#/beta : step# (app# (lam# T E) F) (E F).

keeps# : of# E T -> step# E E' -> of# E' T -> type.
%mode keeps# +D +S -D'.
- : keeps# (of#/app Darg (of#/lam Dbody)) step#/beta (Dbody _ Darg).
"""
_EMBEDDING = """
old# : tm@ -> tm#.
of#/old : of# (old# E) base#
  <- of@ E T.
step#/old : step# (old# E) (old# E')
  <- step@ E E'.
- : keeps# (of#/old D) (step#/old S) (of#/old D')
  <- keeps@ D S D'.
"""
_OPERATOR = """
let#-@ : tm# -> tm# -> (tm# -> tm# -> tm#) -> tm#.
of#/@ : of# (let#-@ E F G) V
  <- of# E T
  <- of# F U
  <- ({x} of# x T -> {y} of# y U -> of# (G x y) V).
step#/@-both : step# (let#-@ E F G) (let#-@ E' F' G)
  <- step# E E'
  <- step# F F'.
step#/@-bind : step# (let#-@ E F G) (G E F).
- : keeps# (of#/@ Dbody Dright Dleft) (step#/@-both Sright Sleft) (of#/@ Dbody Dright' Dleft')
  <- keeps# Dleft Sleft Dleft'
  <- keeps# Dright Sright Dright'.
- : keeps# (of#/@ Dbody Dright Dleft) step#/@-bind (Dbody _ Dleft _ Dright).
"""
_THEOREM = """
%worlds () (keeps# _ _ _).
%total S (keeps# _ S _).
"""


def module_name(number: int) -> str:
    return f"module{number}.elf"


def write_project(folder: Path, modules: int) -> Path:
    """Returns its `.cfg`."""
    folder.mkdir(parents=True)
    for number in range(modules):
        parts = [_LANGUAGE, _EMBEDDING.replace("@", str(number - 1)) if number else ""]
        parts += [_OPERATOR.replace("@", str(operator)) for operator in range(OPERATORS)]
        parts.append(_THEOREM)
        (folder / module_name(number)).write_text("".join(parts).replace("#", str(number)))
    config = folder / "sources.cfg"
    config.write_text("".join(f"{module_name(number)}\n" for number in range(modules)))
    return config
