"""What stands where in the text, and what it means. It uses `workspace`."""
