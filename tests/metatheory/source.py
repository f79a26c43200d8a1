"""A text, checked as an open file is."""

from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.documents import key_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.workspace import Workspace


class Source:
    def __init__(self, text, suffix="mlf", folder="/nowhere"):
        self.key = key_of(f"{folder}/proof.{suffix}")
        self.workspace = Workspace()
        self.change(text)

    def change(self, text):
        self.text = text
        self.workspace.change(self.key, Text(text))
        self.workspace.check_all()
        self.unit = self.workspace.unit(self.key)
        self.project = project_of(self.unit)
        self.errors = [it for it in self.workspace.diagnostics(self.key) if it.severity == "error"]
        self.theorems = {theorem.name: theorem for theorem in self.project.theorems(self.unit)}

    @property
    def found(self):
        """The code of each error, and the text that it points at."""
        return [(error.code, self.text[error.start : error.end]) for error in self.errors]

    @property
    def statuses(self):
        return {name: theorem.status for name, theorem in self.theorems.items()}
