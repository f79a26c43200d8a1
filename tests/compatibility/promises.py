"""`released/` has the first release's examples and Python program, and what that release answered. Never renew it."""

import json
from pathlib import Path

RELEASED = Path(__file__).with_name("released")


def recorded(name):
    return json.loads((RELEASED / name).read_text(encoding="utf-8"))


def cut_to(new, old):
    """`new` without the fields that were added since `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: cut_to(new[key], value) for key, value in old.items() if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return [cut_to(*pair) for pair in zip(new, old, strict=True)]
    return new
