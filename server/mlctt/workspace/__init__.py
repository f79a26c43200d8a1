"""Open documents, their projects and the order of checking. It uses `check`.

Its own layers, from the bottom: `files`, `engine`, `store`, and then the modules here, except `runtime`, which all use.
"""
