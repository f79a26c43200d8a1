"""Says why an install fell back to uncompiled code, since pip hides what a build prints."""

import os
from typing import Final

from mlctt.cli.terminal import complain

_CAUSE_FILE: Final = os.path.join(os.path.dirname(__file__), "uncompiled.txt")
"""`setup.py` writes it, and only if it tried to compile and failed."""
_SAID: Final = "said why it is uncompiled"


def notice() -> str | None:
    if os.environ.get("MLCTT_PURE") == "1":
        return None
    try:
        with open(_CAUSE_FILE, encoding="utf-8", errors="replace") as file:
            return f"running uncompiled, several times slower: {file.read()}"
    except OSError:
        return None


def say_why(once: bool = False) -> None:
    """On standard error. The disk cache remembers it, and forgets with each new install."""
    message = notice()
    if message is None:
        return
    if once:
        from mlctt.workspace.store.cache import DiskCache

        cache = DiskCache.for_user()
        if cache.read(_SAID):
            return
        cache.write(_SAID, True)
    complain(message)
