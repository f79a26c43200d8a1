"""Text to surface trees. A notation is a folder with a subclass of `Notation`, which `notations` lists."""

# Old form: it sets `Notation.MLF` and `Notation.TWELF`.
import mlctt.syntax.notations  # noqa: F401
