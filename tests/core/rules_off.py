"""Turns each rule of the kernel off in turn, and lists those that no test then misses. It needs the uncompiled source.

    python -m tests.core.rules_off programs totality

A rule is one alternative of a condition under which `KernelError` is raised, unless it only narrows a class for the
next. The arguments are packages of `core`, whose tests are in the folders of the same names.
"""

import ast
import contextlib
import importlib
import io
import pkgutil
import sys
from collections import defaultdict
from pathlib import Path
from types import CodeType

import pytest

from mlctt.core.errors import KernelError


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


def without(rule, source, path):
    """The code of each function of a module, by its qualified name."""

    class Removal(ast.NodeTransformer):
        def visit(self, node):
            if ast.dump(node, include_attributes=True) != ast.dump(rule, include_attributes=True):
                return self.generic_visit(node)
            return ast.copy_location(ast.Pass() if isinstance(node, ast.Raise) else ast.Constant(False), node)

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


def is_missed(module, rule, tests):
    codes = without(rule, Path(module.__file__).read_text(encoding="utf-8"), module.__file__)
    with pytest.MonkeyPatch.context() as patch:
        for function in functions(module):
            patch.setattr(function, "__code__", codes[function.__qualname__])
        return bool(tests) and not passes(sorted(tests))


def main(packages):
    refusals, count, survivors = Refusals(), 0, 0
    if not passes([f"tests/core/{name}" for name in packages], refusals):
        return "the tests fail with every rule on"
    for package in [importlib.import_module(f"mlctt.core.{name}") for name in packages]:
        for listed in pkgutil.iter_modules(package.__path__, package.__name__ + "."):
            module = importlib.import_module(listed.name)
            for line, rule in rules(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))):
                count += 1
                if not is_missed(module, rule, refusals.tests[module.__file__, line]):
                    survivors += 1
                    print(f"{module.__name__}:{rule.lineno}: {ast.unparse(rule)}", flush=True)
    print(f"{count} rules, of which no test misses {survivors}")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
