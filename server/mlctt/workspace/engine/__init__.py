"""Checks the declarations of a project on demand, and again only when needed. It uses `files`."""
