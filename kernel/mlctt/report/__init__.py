"""What checking says, as plain data. It uses nothing else of the project."""
