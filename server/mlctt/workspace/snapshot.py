"""All that a project's results are a function of, to tell what has changed since, or to load it in another process."""

from dataclasses import dataclass
from typing import Self

from mlctt.report.declarations import Options
from mlctt.syntax.notation import Notation
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import Poll
from mlctt.workspace.store import reuse
from mlctt.workspace.store.cache import DiskCache


@dataclass(frozen=True)
class Snapshot:
    """`texts` has, by key, the files that could be read, and `refused` those of which nothing is checked."""

    root: str
    options: Options
    texts: dict[str, tuple[str, Notation]]
    refused: frozenset[str]

    @classmethod
    def of(cls, project: Project) -> Self:
        documents = [document for document in project.plan.documents.values() if not document.unreadable]
        texts = {document.key: (document.text.string, document.notation) for document in documents}
        refused = frozenset(document.key for document in documents if document.refusal is not None)
        return cls(project.root, project.options, texts, refused)

    def text(self, key: str) -> str:
        return self.texts[key][0] if key in self.texts else ""

    def load(self, cache: DiskCache | None, poll: Poll) -> Project:
        documents = Documents()
        for key, (string, notation) in self.texts.items():
            document = documents.open(key, Text(string), notation)
            if key in self.refused:
                document.withdraw("this file is not checked")
        project = Project(self.root, documents, self.options)
        project.load(poll)
        if cache is not None:
            reuse.restore(project, cache)
        return project
