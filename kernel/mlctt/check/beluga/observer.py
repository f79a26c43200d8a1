"""How the editor looks on while a declaration of Beluga's notation is checked."""

from abc import abstractmethod

from mlctt.check.declaration import Checked
from mlctt.programs.state import ProgramState
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Name


class Observer:
    """It changes no result."""

    @abstractmethod
    def watch(self, state: ProgramState) -> None:
        """A type or a body is about to be reconstructed in `state`."""

    @abstractmethod
    def check_lf(self, parsed: Parsed, scope: Scope) -> Checked:
        """Checks a declaration that the notations share, in the checker's place."""

    @abstractmethod
    def note(self, name: Name, symbol: Symbol, scope: Scope) -> None:
        """A name is declared, or a pragma speaks of it."""
