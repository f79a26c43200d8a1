"""The `mlctt` command. Each subcommand imports what it needs itself, so that none pays for another's libraries."""

import argparse
import contextlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

from mlctt.cli import uncompiled
from mlctt.cli.exits import BROKEN_PIPE, INTERRUPTED, USAGE_ERROR
from mlctt.cli.terminal import complain, one_line, printable
from mlctt.workspace import runtime


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """The message may quote an argument, which the shell may have made from a file's name."""
        super().error(one_line(message))


class _PrintVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        print(f"mlctt {runtime.version()} ({'compiled' if runtime.is_compiled() else 'not compiled'})")
        uncompiled.say_why()
        parser.exit()


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) < float("inf"):
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mlctt",
        description="A checker and language server for multi-level contextual type theory, Twelf and Beluga.",
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version, and whether it is compiled")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    check = commands.add_parser(
        "check",
        help="check files, .cfg projects or folders",
        description="Shows errors, then goals, then a summary. A file is checked after what its project loads first.",
        epilog="Exits with 0 when all is ok, 1 on errors, holes or unproved theorems, "
        "and 2 on wrong usage or an unreadable path.",
    )
    check.add_argument("paths", nargs="+", metavar="PATH", help="a source file, a .cfg or a folder")
    check.add_argument("--json", action="store_true", help="print the report as JSON")
    check.add_argument("--allow-holes", action="store_true", help="exit with 0 if holes are all that is left")
    check.add_argument(
        "--types-only", action="store_true", help="do not verify %%mode, %%total, totality annotations and the like"
    )
    check.add_argument("--deny-warnings", action="store_true", help="exit with 1 if there is a warning")
    check.add_argument("--no-cache", action="store_true", help="neither read nor write the disk cache")
    check.add_argument("--run-queries", action="store_true", help="run each query and show its answers")
    check.add_argument("--project", default="", metavar="CFG", help="the .cfg for the files that it lists")
    check.add_argument("--listed-only", action="store_true", help="in a folder, check only what a .cfg lists")
    check.add_argument(
        "--exclude", action="append", default=[], metavar="GLOB", help="in a folder, skip what matches; may be repeated"
    )
    check.add_argument("--unicode", action="store_true", help="print types with Π, λ and →")
    check.add_argument("--show-implicit", action="store_true", help="print implicit arguments")
    check.add_argument("--color", choices=["auto", "always", "never"], default="auto", help="default: on a terminal")
    check.add_argument("-j", "--jobs", type=_positive, metavar="N", help="processes (default: one a core, up to 4)")

    prove = commands.add_parser(
        "prove",
        help="write missing cases and fill holes, in place",
        description="Adds the missing cases that it can prove, fills the holes that it can, and says what is left.",
        epilog="Exits as `check` would afterwards, and with 2 if a file could not be written.",
    )
    prove.add_argument("paths", nargs="+", metavar="PATH", help="a source file, a .cfg or a folder")
    prove.add_argument(
        "--seconds", type=_seconds, default=5.0, metavar="N", help="of processor time for each theorem or hole (5)"
    )
    prove.add_argument("--partial", action="store_true", help="also write a theorem in part, with holes for the rest")
    prove.add_argument("--diff", action="store_true", help="print the changes, and write nothing")
    prove.add_argument("--no-cache", action="store_true", help="neither read nor write the disk cache")
    prove.add_argument("--project", default="", metavar="CFG", help="the .cfg for the files that it lists")
    prove.add_argument("--color", choices=["auto", "always", "never"], default="auto", help="default: on a terminal")

    run = commands.add_parser(
        "run",
        help="print the values of a program in Beluga's notation",
        description="Prints the value of each `let`, or of the expression in the scope of the project's end.",
        epilog="Exits with 1 on errors or if something has no value, and 2 on wrong usage or an unreadable path.",
    )
    run.add_argument("path", metavar="PATH", help="a .bel file or a .cfg")
    run.add_argument("expression", nargs="?", metavar="EXPRESSION", help="such as 'double [|- s z]'")
    run.add_argument("--goals", action="store_true", help="print a value with holes as its open goals")
    run.add_argument("--no-cache", action="store_true", help="neither read nor write the disk cache")
    run.add_argument("--project", default="", metavar="CFG", help="the .cfg for the files that it lists")
    run.add_argument("--unicode", action="store_true", help="print with ⊢ and →")
    run.add_argument("--show-implicit", action="store_true", help="print implicit arguments")
    run.add_argument("--color", choices=["auto", "always", "never"], default="auto", help="default: on a terminal")

    lsp = commands.add_parser("lsp", help="run the language server on standard input and output")
    lsp.add_argument("--stdio", action="store_true", help="accepted because editors pass it")

    export = commands.add_parser("export", help="write a checked development in another form")
    form = export.add_mutually_exclusive_group(required=True)
    form.add_argument("--twelf", action="store_true", help="print the signature as one fully explicit Twelf file")
    form.add_argument("--proofs", action="store_true", help="print it with its certificates, for `mlctt verify`")
    form.add_argument("--html", metavar="FOLDER", help="write a static site there, for readers with only a browser")
    export.add_argument("path", metavar="PATH", help="a source file or a .cfg; for --html also a folder")

    verify = commands.add_parser(
        "verify",
        help="check an export of proofs with the kernel alone",
        description="Checks what `mlctt export --proofs` printed. Lists each theorem's statement, and what it trusts.",
        epilog="Exits with 1 if anything is refused, and 2 on wrong usage or an unreadable path.",
    )
    verify.add_argument("file", metavar="FILE", help="the export, or - for standard input")
    verify.add_argument("--signature", action="store_true", help="first print every constant that it declares")

    indent = commands.add_parser("format", help="re-indent files in place")
    indent.add_argument("paths", nargs="+", metavar="PATH", help="a source file or a folder")
    indent.add_argument("--check", action="store_true", help="only report the files that would change")
    return parser


def _dispatch(arguments: argparse.Namespace) -> int:
    if arguments.command == "lsp":
        from mlctt.cli.log import log_to_standard_error
        from mlctt.lsp.server import serve

        log_to_standard_error()
        uncompiled.say_why()  # A log is seldom read, so this does not count as the one time.
        return serve()
    if arguments.command == "verify":
        from mlctt.cli import verify

        return runtime.run_deep(lambda: verify.run(arguments.file, arguments.signature))
    uncompiled.say_why(once=not getattr(arguments, "no_cache", False))
    if arguments.command == "format":
        from mlctt.cli import format

        return runtime.run_deep(lambda: format.run(arguments.paths, arguments.check))
    if arguments.command == "export" and arguments.html is not None:
        from mlctt.cli import export_html

        return export_html.run(arguments.html, arguments.path)
    if arguments.command == "export":
        from mlctt.cli import export

        return runtime.run_deep(lambda: export.run(arguments.path, arguments.proofs))
    if arguments.command == "run":
        from mlctt.cli import run as running

        return runtime.run_deep(lambda: running.run(arguments))
    if arguments.command == "prove":
        from mlctt.cli import prove

        return prove.run(arguments)
    from mlctt.cli import check

    return runtime.run_deep(lambda: check.run(arguments))


def run(argv: Sequence[str]) -> int:
    try:
        status = _dispatch(make_parser().parse_args(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return BROKEN_PIPE
    except MemoryError:
        complain("out of memory")
        return USAGE_ERROR
    except OSError as error:
        complain(str(error))
        return USAGE_ERROR
    return status


def _show_crash(_kind: object, error: BaseException, _trace: object) -> None:
    sys.stderr.write(printable("".join(traceback.format_exception(error))))


def main() -> None:
    sys.excepthook = _show_crash
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    with contextlib.suppress(OSError):
        sys.stderr.flush()
    os._exit(status)  # An orderly exit would free every checked term, one by one.
