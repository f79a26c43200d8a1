"""The server's log, which some editors leave on the terminal that started them."""

import logging

from mlctt.cli.terminal import printable


class _Printable(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(super().format(record))


def log_to_standard_error() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Printable("mlctt: %(message)s"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
