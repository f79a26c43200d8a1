"""The checks that go clause by clause: modes, worlds, termination and uniqueness."""
