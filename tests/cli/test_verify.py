"""`mlctt export --proofs` and `mlctt verify`"""

import subprocess
import sys

import pytest

from tests.cli.shell import NAT

SAME = "rec same : [|- nat] -> [|- nat] = / total / fn n => n;\n"
HEADER = b'{"format": "mlctt proofs", "version": 2}\n'
OUT_OF_SCOPE = rb"""[["Sort","type"],["Constant","nat",0,null],["Apply",1,[]],["Declaration","\u001b[2J",0,2,[]],
["Sort","ctype"],["Pi",3,4],["Former","sigma"],["Apply",6,[5]],["Global","f",7,null],["GoalVariable"],["Apply",9,[]],
["Former","object"],["Apply",11,[2,10]],["Former","pack"],["Apply",13,[12]],["Branch",[9],[3],[],14],
["Branch",[],[],[],14],["Fun",4,[15,16]],["Apply",17,[]],["TotalDefinition",8,18,[],[],[]],["total",[19]]]"""
"""The second branch uses a variable of the first, whose name would clear a terminal."""


def verified(shell, path, *flags):
    export = shell.run("export", "--proofs", path)
    verify = shell.run("verify", *flags, "-", input=export.stdout)
    assert (verify.returncode, verify.stderr) == (0, "")
    return export, verify.stdout.splitlines()


def test_a_program_is_verified_with_what_it_trusts(shell):
    axiom = "rec axiom : [|- nat] = / trust / axiom;\nrec user : [|- nat] = / total / same axiom;\n"
    shell.write({"a.bel": f"{NAT}module M = struct {SAME} end\n--open M.\n{axiom}"})
    export, lines = verified(shell, "a.bel")
    assert (export.returncode, export.stderr) == (0, "")
    assert lines == [
        "proved  same : [nat] -> [nat]",
        "trusted axiom : [nat]",
        "        trusts: axiom",
        "trusted user : [nat]",
        "        trusts: axiom",
        "Verified. Constants: 6. Theorems: 1 proved, 2 trusted.",
    ]


def test_the_signature_has_its_levels(shell):
    shell.write({"a.mlf": NAT + "twice : {F : nat[x : nat]} nat = \\F. F[F[z]]."})
    assert verified(shell, "a.mlf", "--signature")[1][3] == r"twice : {F^1 : {x : nat} nat} nat := \F1. F1 (F1 z)"


def test_each_load_of_a_file_is_exported(shell):
    user = "rec user : [|- nat] = / total / same [|- z];\n"
    shell.write({"p.cfg": "n.bel\ns.bel\nn.bel\ns.bel\nu.bel\n", "n.bel": NAT, "s.bel": SAME, "u.bel": user})
    assert verified(shell, "p.cfg")[1][-1] == "Verified. Constants: 9. Theorems: 3 proved, 0 trusted."


def test_a_theorem_that_is_not_proved_is_left_out(shell):
    shell.write({"a.bel": NAT + SAME + "rec open : [|- nat] = / total / ?;"})
    export, lines = verified(shell, "a.bel")
    assert (export.returncode, export.stderr) == (1, "mlctt: not proved, and so not in the export: open\n")
    assert lines[-1].endswith("1 proved, 0 trusted.")


@pytest.mark.parametrize(("name", "rest"), [("a.bel", "bad : z."), ("a.mlf", "bad : z."), ("a.mlf", "one : nat = ?.")])
def test_an_error_or_an_unfinished_constant_exports_nothing(shell, name, rest):
    shell.write({name: NAT + rest})
    export = shell.run("export", "--proofs", name)
    assert (export.returncode, export.stdout) == (1, "") and "cannot export" in export.stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "1: refused: the file ends before its last line"),
        (b"nat : type.\n", "1: refused: this line is not JSON in UTF-8"),
        (HEADER + b'["\xff"]\n', "2: refused: this line is not JSON in UTF-8"),
        (HEADER + b"[" * 3_000_000, "2: refused: this line is too deep or too large"),
        (HEADER + b"[" + b"9" * 100_000 + b"]", "2: refused: this line is ill-formed (ValueError)"),
        (HEADER + b" " * (1 << 26), "2: refused: a line has 67,108,864 bytes or more"),
        (HEADER + OUT_OF_SCOPE.replace(b"\n", b""), r"2: refused: `\x1b[2J` is no variable of the goal"),
    ],
    ids=["empty", "source", "bytes", "deep", "number", "long", "escape"],
)
def test_a_refusal_has_its_line(shell, content, message):
    shell.write({"p.jsonl": content})
    run = shell.run("verify", "p.jsonl")
    assert (run.returncode, run.stdout, run.stderr) == (1, "", f"mlctt: p.jsonl:{message}\n")


def test_an_unreadable_path(shell):
    run = shell.run("verify", "none.jsonl")
    assert (run.returncode, run.stderr) == (2, "mlctt: cannot read none.jsonl: No such file or directory\n")


def test_nothing_but_the_kernel_is_loaded():
    code = "import sys, mlctt.cli.verify; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {name.split(".")[1] for name in loaded if name.startswith("mlctt.")} <= {"core", "cli", "compiled__mypyc"}


def test_an_imported_program_is_exported_with_its_importer(shell):
    theorem = "t : nat -> type. %mode t +N. a : t z. b : t (s N) <- t N. %worlds () (t _). %total N (t N)."
    shell.write({"l.bel": NAT + SAME, "a.mlf": f'%import "l.bel". {theorem}'})
    assert verified(shell, "a.mlf")[1][-1] == "Verified. Constants: 7. Theorems: 2 proved, 0 trusted."
    lines = shell.run("export", "--twelf", "a.mlf").stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["nat", "z", "s", "t", "a", "b"]


def test_what_the_prover_finds_for_a_directive_is_verified(shell):
    text = """nat : type. z : nat. s : nat -> nat.
        plus : nat -> nat -> nat -> type. plus/z : plus z N N. plus/s : plus (s M) N (s K) <- plus M N K.
        %theorem comm : forall* {M} {N} {K} forall {D : plus M N K} exists {E : plus N M K} true.
        %prove 5 D (comm D _). %worlds () (comm _ _).
        user : plus M N K -> plus N M K -> type. %mode user +D -E. - : user D E <- comm D E.
        %worlds () (user _ _). %total {} (user _ _)."""
    shell.write({"a.elf": text})
    export, lines = verified(shell, "a.elf")
    assert (export.returncode, export.stderr) == (0, "")
    listed = [line.split(" : ")[0].split("#")[0] for line in lines if line.startswith(("proved", "trusted"))]
    assert listed == ['trusted "comm"', 'trusted "user"', 'proved  "comm"']
