"""Each limit is one located error, the rest is still checked, and 2 GB of address space are enough."""

import resource

import pytest

from mlctt.syntax.limits import MAX_FILE_BYTES
from mlctt.workspace.files.documents import MAX_DECLARATIONS, MAX_REFERENCES
from tests.cli.shell import NAT, errors, statuses

ADDRESS_SPACE = 2 * 10**9
HUGE = 500_000
PRELUDE = NAT + "f : nat -> nat -> nat.\n+ : nat -> nat -> nat.\n%infix right 1 +.\n"
LINE = PRELUDE.count("\n")
AFTER = "\nafter : nat = s z.\n"


def check(shell, files):
    """The time-out only catches a hang: the uncompiled build on a busy machine is many times slower than real use."""
    shell.write(files)

    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))

    return shell.report("--no-cache", next(iter(files)), preexec_fn=confine, timeout=300)


def shapes(size, suffix):
    bind = "\\x. " if suffix == ".mlf" else "[x] "
    return {
        "arguments": f"nat = {'s (' * size}z{')' * size}",
        "parentheses": f"nat = {'(' * size}z{')' * size}",
        "arrows": "nat -> " * size + "nat",
        "domains": f"{'(' * size}nat{' -> nat)' * size}",
        "binders": "{x:nat}" * size + "nat",
        "lambdas": f"{'nat -> ' * size}nat = {bind * size}z",
        "operators": f"nat = {'z + ' * size}z",
    }


@pytest.mark.parametrize("suffix", [".mlf", ".elf"])
def test_nesting_of_two_thousand_works(shell, suffix):
    text = "".join(f"{name} : {shape}.\n" for name, shape in shapes(2000, suffix).items())
    [file] = check(shell, {f"a{suffix}": PRELUDE + text}).values()
    assert (errors(file), set(statuses(file).values())) == ([], {"ok"})


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        pytest.param(".mlf", shapes(HUGE, ".mlf")["parentheses"], id="parentheses"),
        pytest.param(".elf", shapes(HUGE, ".elf")["arguments"], id="arguments"),
        pytest.param(".elf", shapes(HUGE // 10, ".elf")["arrows"], id="arrows"),
        pytest.param(".mlf", shapes(HUGE // 10, ".mlf")["binders"], id="binders"),
        pytest.param(".mlf", "nat = s" + " z" * HUGE, id="application"),
        pytest.param(".mlf", f"{{x^{'9' * 5000} : nat}} nat", id="level"),
    ],
)
def test_too_much_text_in_one_declaration(shell, suffix, text):
    [file] = check(shell, {f"a{suffix}": f"{PRELUDE}big : {text}.{AFTER}"}).values()
    assert errors(file) == [("limit", LINE)]
    assert (statuses(file)["big"], statuses(file)["after"]) == ("error", "ok")


def test_a_tower_of_definitions(shell):
    def tower(name):
        floors = [f"{name}{n + 1} : nat -> nat = \\x. {name}{n} ({name}{n} x). " for n in range(40)]
        return f"{name}0 : nat -> nat = \\x. f x x. " + "".join(floors)

    text = f"{tower('a')}{tower('b')} p : nat -> type. c : p (a40 z).\nbig : p (b40 z) = c.{AFTER}"
    [file] = check(shell, {"a.mlf": PRELUDE + text}).values()
    assert errors(file) == [("limit", LINE + 1)]
    assert statuses(file)["after"] == "ok"


def test_a_tower_of_types_is_checked_without_being_unfolded(shell):
    floors = "".join(f"t{n + 1} : type = t{n} -> t{n}.\n" for n in range(40))
    [file] = check(shell, {"a.mlf": f"t0 : type.\n{floors}c : t40.\nd : t39 -> type."}).values()
    assert (errors(file), set(statuses(file).values())) == ([], {"ok"})


@pytest.mark.parametrize(("suffix", "half"), [(".mlf", "(\\x. x x)"), (".elf", "([x] x x)")])
def test_a_term_with_no_normal_form(shell, suffix, half):
    [file] = check(shell, {f"a{suffix}": f"{PRELUDE}omega : nat = {half} {half}.{AFTER}"}).values()
    assert errors(file) == [("type-mismatch", LINE)]
    assert "contain itself" in file["diagnostics"][0]["message"]
    assert statuses(file)["after"] == "ok"


def test_printed_types_are_cut(shell):
    text = f"p : nat -> type. c : p ({'s (' * 3000}z{')' * 3000}).\nbad : p z = c.{AFTER}"
    [file] = check(shell, {"a.mlf": PRELUDE + text}).values()
    assert errors(file) == [("type-mismatch", LINE + 1)]
    assert len(file["diagnostics"][0]["message"]) < 5000


@pytest.mark.parametrize("kind", ["bytes", "declarations"])
def test_a_file_that_is_too_large(shell, kind):
    big = " " * (MAX_FILE_BYTES + 1) if kind == "bytes" else "a : type.\n" * (MAX_FILE_BYTES // 10)
    report = check(shell, {"a.mlf": f'%import "big.mlf".\n{NAT}', "big.mlf": big})
    assert errors(report["big.mlf"]) == [("limit", 0 if kind == "bytes" else MAX_DECLARATIONS)]
    assert (errors(report["a.mlf"]), statuses(report["a.mlf"])["s"]) == ([], "ok")


def test_a_cfg_that_is_too_long(shell):
    report = check(shell, {"sources.cfg": "a.elf\n" * 20 * MAX_REFERENCES, "a.elf": NAT})
    assert errors(report["sources.cfg"]) == [("limit", MAX_REFERENCES)]
    assert statuses(report["a.elf"])["s"] == "ok"


def test_an_exponential_expansion_is_refused(shell):
    floors = "".join(f"t{n + 1} : type = t{n} -> t{n}.\n" for n in range(40))
    [file] = check(shell, {"a.mlf": f"t0 : type.\n{floors}c : t40.\nd : t40 = c.\ne : t8 -> t8 = \\x. x."}).values()
    assert (errors(file), statuses(file)["e"]) == ([("limit", 42)], "ok")


@pytest.mark.parametrize(
    ("text", "code", "status"),
    [
        ("c : t40.\np : t0 -> type. %mode p +X. %worlds () (p _). %total {} (p _).", "coverage", "failed"),
        ("c : t40. %mode t0.\n%terminates {} (t0).", "limit", None),
    ],
)
def test_a_tower_of_types_does_not_hold_up_the_metatheory(shell, text, code, status):
    floors = "".join(f"t{n + 1} : type = t{n} -> t{n}.\n" for n in range(40))
    [file] = check(shell, {"a.mlf": f"t0 : type.\n{floors}{text}"}).values()
    assert code in dict(errors(file))
    assert len(errors(file)) < 200
    assert [it["status"] for it in file["theorems"]] == [status] * (status is not None)
