"""Coverage or termination turned off, in both the search and the kernel. The product has no switch."""

from mlctt.check.beluga import totality
from mlctt.check.beluga.orders import StatedOrders
from mlctt.core.programs.termination import RecursiveCall
from mlctt.core.programs.totality import TotalityChecker
from mlctt.programs.totality.bodies import BodyCoverage

IS_COMPILED = not all(hasattr(each, "__code__") for each in (TotalityChecker.at_fun, totality.judge))
"""Compiled code calls its own functions directly, so that none can be replaced."""


def without_coverage(monkeypatch):
    monkeypatch.setattr(BodyCoverage, "_cover", lambda *_: None)
    monkeypatch.setattr(TotalityChecker, "at_fun", lambda *_: None)


def without_termination(monkeypatch):
    monkeypatch.setattr(StatedOrders, "calls_against", lambda *_: [])
    monkeypatch.setattr(totality, "find_measures", lambda functions, *_: {each: [] for each in functions})
    monkeypatch.setattr(RecursiveCall, "is_smaller", lambda *_: True)
