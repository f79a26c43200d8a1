"""A folder and a workspace on it, driven by file names and pieces of text."""

from mlctt.workspace.files.documents import key_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.store.cache import DiskCache
from mlctt.workspace.workspace import Workspace

NAT = "nat : type.\nz : nat.\ns : nat -> nat.\n"


class Cancelled(BaseException):
    pass


def cancel_after(polls):
    left = [polls]

    def poll():
        left[0] -= 1
        if left[0] < 0:
            raise Cancelled

    return poll


class Desk:
    def __init__(self, folder):
        self.folder = folder / "work"
        self.folder.mkdir()
        self.cache_folder = folder / "cache"
        self.workspace = Workspace()

    def restart(self, cached=True):
        self.workspace = Workspace(cache=DiskCache(str(self.cache_folder)) if cached else None)

    def key(self, name):
        return key_of(self.folder / name)

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def check(self):
        """How many declarations had to be checked."""
        before = self.workspace.projects.checked_count
        self.workspace.check_all()
        return self.workspace.projects.checked_count - before

    def open(self, name, text=None):
        self.workspace.open(self.key(name), Text((self.folder / name).read_text() if text is None else text))
        return self.check()

    def type(self, name, old, new):
        text = self.workspace.text(self.key(name)).string
        assert old in text
        self.workspace.change(self.key(name), Text(text.replace(old, new, 1)))

    def edit(self, name, old, new):
        self.type(name, old, new)
        return self.check()

    def refresh(self):
        changed = self.workspace.refresh()
        self.check()
        return changed

    def unit(self, name):
        return self.workspace.unit(self.key(name))

    def item(self, name, start):
        return next(item for item in self.unit(name).items if item.text.startswith(start))

    def found(self, name):
        """The code of each diagnostic, and the text that it points at."""
        text = self.workspace.text(self.key(name))
        return [(it.code, text.string[it.start : it.end]) for it in self.workspace.diagnostics(self.key(name))]

    def statuses(self, name):
        return {row.name: row.status for item in self.unit(name).items for row in item.report.declared}

    def theorems(self, name):
        """The status of each, and what it trusts."""
        return {it.name: " ".join([it.status, *it.trusts]) for it in self.workspace.theorems(self.key(name))}

    def verifications(self, name, old, new):
        """How many clauses and directives an edit had verified again."""
        before = self.workspace.projects.verified_count
        self.edit(name, old, new)
        return self.workspace.projects.verified_count - before
