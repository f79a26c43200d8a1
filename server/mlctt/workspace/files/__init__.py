"""Text, documents, and which files a project loads. Nothing is checked here."""
