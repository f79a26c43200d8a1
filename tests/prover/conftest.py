from tests.lsp.fixtures import editor, running_editor, start_editor

__all__ = ["editor", "running_editor", "start_editor"]
