"""Turns each rule of the kernel off in turn, and lists those that no test then misses. It needs the uncompiled source.

    python -m tests.core.rules_off goals clauses programs replay

A rule is one alternative of a condition under which `KernelError` is raised, unless it only narrows a class for the
next. The arguments are packages of `core`, or modules such as `programs.sizes`. A package's tests are in the folder of
its name; those of `goals` are in `clauses` and `programs`.

With `--conditions` it drops, in place of those, each operand of `and` and `or`, each call that is a statement, and each
floor of `max`, `min` and `chopped`, and makes each other test true, and then false. Some of what it lists then only
saves work, or refuses more than it must.
"""

import ast
import contextlib
import copy
import importlib
import io
import pkgutil
import re
import sys
from collections import defaultdict
from pathlib import Path
from types import CodeType

import pytest

from mlctt.core.errors import KernelError

TESTED_FROM = {"goals": ["programs", "clauses"]}


class Refusals:
    """A plugin of pytest. `tests` has, for each line that raises, the tests in which it did."""

    def __init__(self):
        self.tests = defaultdict(set)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        def note(_error, *_arguments):
            frame = sys._getframe(1)
            self.tests[frame.f_code.co_filename, frame.f_lineno].add(item.nodeid)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(KernelError, "__init__", note, raising=False)
            return (yield)


def rules(tree):
    """Each is the line of its `raise`, and a node to replace: an alternative by `False`, or the `raise` by `pass`."""
    guards = {each.body[-1]: each.test for each in ast.walk(tree) if isinstance(each, ast.If)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Raise) and ast.unparse(node).startswith("raise KernelError"):
            test = guards.get(node)
            is_choice = isinstance(test, ast.BoolOp) and isinstance(test.op, ast.Or)
            alternatives = test.values if is_choice else [node]
            yield from [(node.lineno, it) for it in alternatives if not ast.unparse(it).startswith("not isinstance")]


def conditions(tree):
    """Each is a node, and what replaces it."""
    for node in [each for it in ast.walk(tree) if isinstance(it, ast.FunctionDef) for each in ast.walk(it)]:
        tests = node.ifs if isinstance(node, ast.comprehension) else []
        if isinstance(node, ast.IfExp) or (isinstance(node, ast.If) and not isinstance(node.body[-1], ast.Raise)):
            tests = [node.test]
        found = [(test, ast.Constant(value)) for test in tests for value in (True, False)]
        if isinstance(node, ast.BoolOp):
            found = [(each, ast.Constant(isinstance(node.op, ast.And))) for each in node.values]
        elif isinstance(node, ast.Delete) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)):
            found = [] if re.match(r"(self\.)?budget\.|super\(", ast.unparse(node)) else [(node, ast.Pass())]
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("max", "min", "chopped") and len(node.args) == 2:
            found = [(node, each) for each in node.args[: 1 if node.func.id == "chopped" else 2]]
        yield from [
            (old, new) for old, new in found if not re.fullmatch(r"(not )?isinstance\([^()]*\)", ast.unparse(old))
        ]


def _span(node):
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def without(rule, replacement, source, path):
    """The code of each function of a module, by its qualified name."""

    class Removal(ast.NodeTransformer):
        def visit(self, node):
            if type(node) is not type(rule) or _span(node) != _span(rule):
                return self.generic_visit(node)
            return ast.copy_location(copy.copy(replacement), node)

    found, waiting = {}, [compile(Removal().visit(ast.parse(source)), path, "exec")]
    while waiting:
        code = waiting.pop()
        found[code.co_qualname] = code
        waiting += [each for each in code.co_consts if isinstance(each, CodeType)]
    return found


def functions(module):
    owners = [module, *[each for each in vars(module).values() if isinstance(each, type)]]
    members = [each for owner in owners for each in vars(owner).values() if hasattr(each, "__code__")]
    return [each for each in members if each.__code__.co_filename == module.__file__]


def passes(tests, *plugins):
    with contextlib.redirect_stdout(io.StringIO()):
        return pytest.main(["-x", "--tb=no", "-p", "no:cacheprovider", *tests], list(plugins)) == pytest.ExitCode.OK


def is_missed(module, rule, replacement, tests):
    codes = without(rule, replacement, Path(module.__file__).read_text(encoding="utf-8"), module.__file__)
    with pytest.MonkeyPatch.context() as patch:
        for function in functions(module):
            patch.setattr(function, "__code__", codes[function.__qualname__])
        return bool(tests) and not passes(sorted(tests, key=lambda test: ("test_changes" in test, test)))


def modules(name):
    found = importlib.import_module(f"mlctt.core.{name}")
    inner = pkgutil.iter_modules(getattr(found, "__path__", []), found.__name__ + ".")
    return [importlib.import_module(listed.name) for listed in inner] or [found]


def main(names, has_conditions):
    refusals, count, survivors = Refusals(), 0, 0
    packages = [name.partition(".")[0] for name in names]
    folders = list(dict.fromkeys(f"tests/core/{it}" for name in packages for it in TESTED_FROM.get(name, [name])))
    folders += ["--ignore-glob=*/test_changes.py"] if has_conditions else []  # They are slow.
    if not passes(folders, refusals):
        return "the tests fail with every rule on"
    for module in [each for name in names for each in modules(name)]:
        tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
        changes = [
            (
                it,
                ast.Pass() if isinstance(it, ast.Raise) else ast.Constant(False),
                refusals.tests[module.__file__, line],
            )
            for line, it in rules(tree)
        ]
        for rule, replacement, tests in [(*it, folders) for it in conditions(tree)] if has_conditions else changes:
            count += 1
            if not is_missed(module, rule, replacement, tests):
                survivors += 1
                print(f"{module.__name__}:{rule.lineno}: {ast.unparse(rule)} as {ast.unparse(replacement)}", flush=True)
    print(f"{count} rules, of which no test misses {survivors}")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main([each for each in sys.argv[1:] if each != "--conditions"], "--conditions" in sys.argv))
