"""Running elaborated programs: `machine.evaluate` finds a value, and `showing.show` prints it.

The tree and its meta-variables are only read, so runs and threads may share them.
"""
