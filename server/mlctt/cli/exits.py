"""Exit statuses beyond success and failure."""

from typing import Final

USAGE_ERROR: Final = 2
# As a shell reports death by SIGINT and by SIGPIPE.
INTERRUPTED: Final = 130
BROKEN_PIPE: Final = 141
