"""The actions at the holes of programs. Each is checked as text before it is offered."""
