"""Text to surface trees. A notation is a folder with a subclass of `Notation`, which `notations` lists."""
