"""The `mlctt` section of the editor's settings."""

from dataclasses import dataclass, fields, replace
from typing import Any, Final

from mlctt.report.declarations import Options

SECTION: Final = "mlctt"
KEYS: Final = {
    "unicode": "unicode",
    "show_implicit": "showImplicit",
    "metatheory": "metatheory",
    "project": "project",
    "cache": "cache",
    "hint_levels": "inlayHints.levels",
    "hint_implicit_types": "inlayHints.implicitTypes",
    "hint_solutions": "inlayHints.solutions",
    "hint_implicit_arguments": "inlayHints.implicitArguments",
    "hint_values": "inlayHints.values",
}


@dataclass(frozen=True)
class Settings:
    unicode: bool = False
    show_implicit: bool = False
    metatheory: bool = True
    project: str = ""
    cache: bool = True
    hint_levels: bool = True
    hint_implicit_types: bool = False
    hint_solutions: bool = True
    hint_implicit_arguments: bool = True
    hint_values: bool = True

    @property
    def options(self) -> Options:
        return Options(unicode=self.unicode, show_implicit=self.show_implicit, metatheory=self.metatheory)


def read_settings(given: object, base: Settings) -> tuple[Settings, list[str]]:
    """`base` with the values that are given, and a complaint about each value of the wrong type.

    Editors send the section or an object that holds it, with keys nested or dotted.
    """
    changes: dict[str, Any] = {}
    complaints = []
    for field in fields(Settings):
        key = KEYS[field.name]
        value = _find(given, f"{SECTION}.{key}")
        if value is None:
            value = _find(given, key)
        if type(value) is type(field.default):
            changes[field.name] = value
        elif value is not None:
            wanted = "true or false" if isinstance(field.default, bool) else "a string"
            complaints.append(f"The setting {SECTION}.{key} must be {wanted}, so {value!r} is ignored.")
    return replace(base, **changes), complaints


def _find(given: object, key: str) -> object:
    if not isinstance(given, dict):
        return None
    if key in given:
        return given[key]
    first, dot, rest = key.partition(".")
    return _find(given.get(first), rest) if dot else None
