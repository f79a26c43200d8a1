"""Compiles the hot modules with mypyc. Without a C compiler, or with MLCTT_PURE=1, the same source runs as it is."""

import os
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import copy
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

ROOTS = ["grammar", "kernel", "server"]
LIBRARY = "mlctt.compiled"
BUNDLES = 24
# Inlining across modules, and from mypyc's runtime, saves a tenth of a check. A compiler that refuses does without.
TUNING = ["-O2", "-flto=auto", "-fno-plt", "--param=max-inline-insns-auto=40"]
# mypyc tests the class of each term that it takes from a list, by a call into Python. Most are direct subclasses.
QUICK_TYPE_CHECK = """#include <Python.h>
#undef PyObject_TypeCheck
#define PyObject_TypeCheck(it, type) (Py_TYPE(it)->tp_base == (type) || (PyObject_TypeCheck)((PyObject *)(it), type))
"""
HOT = [
    "grammar/mlctt/syntax/**/*.py",
    "kernel/mlctt/**/*.py",
    *(f"server/mlctt/workspace/engine/{name}.py" for name in ("checker", "frontier", "results", "index", "units")),
    *(f"server/mlctt/workspace/engine/{name}.py" for name in ("editing", "findings", "loads", "warming")),
    *(f"server/mlctt/workspace/engine/{name}.py" for name in ("facts", "recorder", "runs", "verifier")),
    *(f"server/mlctt/workspace/**/{name}.py" for name in ("records", "reuse", "packing", "text")),
    *(f"server/mlctt/ide/{name}.py" for name in ("arrows", "figures")),
    *(f"server/mlctt/site/{name}.py" for name in ("markup", "names", "source")),
]
# These run once a request or an error, so compiling them would only make the install slower.
COLD = {
    "__init__",
    "analysis",
    "config",
    "encoding",
    "formatter",
    "habits",
    "inspecting",
    "messages",
    "mismatch",
    "old_pragmas",
    "repair",
    "replay/statements",
    "reporting",
    "table",
    "twelf_export",
}
# pip hides what a build prints, so `mlctt.cli.uncompiled` reads the cause of a fallback from here.
CAUSE_FILE = "mlctt/cli/uncompiled.txt"
SAVE_TABLES = """
import pathlib, sys
sys.path.insert(0, "grammar")
from mlctt.syntax.lalr.tables import SAVED_FILE, analyse, to_json
from mlctt.syntax.notations import MLF, TWELF

for grammar in (MLF.grammar, TWELF.grammar):
    pathlib.Path(sys.argv[1], *grammar.package.split("."), SAVED_FILE).write_text(to_json(analyse(grammar)))
"""
causes: list[str] = []


def fall_back(cause: str) -> None:
    print(f"mlctt will run uncompiled, several times slower: {cause}", file=sys.stderr)
    causes.append(cause)


def diagnose(error: Exception, compiler: str | None) -> str:
    if compiler is not None and shutil.which(compiler) is None:
        return f"the C compiler `{compiler}` was not found. Install one (on Debian, gcc), and then mlctt again."
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        package = f"python{sysconfig.get_python_version()}-dev"
        return f"Python.h was not found. Install Python's headers (on Debian, {package}), and then mlctt again."
    return f"the C compiler failed: {' '.join(str(error).split())}"


class Build(build):
    """Also saves the parse tables, and the cause of a fallback."""

    def run(self) -> None:
        super().run()
        path = Path(self.build_lib, CAUSE_FILE)
        for stale in [path, *Path(self.build_lib).rglob("tables.json")]:  # An earlier build may have used this folder.
            stale.unlink(missing_ok=True)
        subprocess.run([sys.executable, "-B", "-c", SAVE_TABLES, self.build_lib])  # If it fails, each run asks lark.
        if causes:
            path.write_text(causes[0], encoding="utf-8")


class OptionalBuild(build_ext):
    """Builds all modules or none, since each is a thin shim over one shared library."""

    def run(self) -> None:
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError, OSError) as error:
            fall_back(diagnose(error, getattr(self.compiler, "compiler_so", [None])[0]))
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []

    def build_extensions(self) -> None:
        """setuptools compiles the files of one extension in turn, and ours has nearly all of them."""
        compile_in_turn = self.compiler.compile

        def compile_at_once(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                compiled = pool.map(lambda source: compile_in_turn([source], **options), bundled(sources))
                return [each for objects in compiled for each in objects]

        compile_in_turn([])  # The first call sets the compiler up.
        self.compiler.compile = compile_at_once
        self.parallel = os.cpu_count()
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        if extension.name.startswith(LIBRARY) and self.compiler.compiler_type == "unix":
            tuned = copy(extension)
            tuned.extra_compile_args = extension.extra_compile_args + TUNING
            tuned.extra_link_args = [*extension.extra_link_args, *TUNING, "-w"]
            with suppress(CCompilerError):
                return super().build_extension(tuned)
        super().build_extension(extension)


def bundled(sources: list[str]) -> list[str]:
    """Each module's C file starts with the declarations of all, which take as long to read as a small module."""
    modules = sorted((it for it in sources if Path(it).name.startswith("__native_mlctt")), key=os.path.getsize)
    bundles = [Path("build", f"bundle_{number}.c") for number in range(min(BUNDLES, len(modules)))]
    for number, bundle in enumerate(bundles):
        includes = [f'#include "{Path(it).name}"\n' for it in modules[number :: len(bundles)]]
        bundle.write_text(QUICK_TYPE_CHECK + "".join(includes))
    return [*(it for it in sources if it not in modules), *map(str, bundles)]


def extensions() -> list[Extension]:
    # An editable install must follow the source, which a compiled copy would hide.
    builds = {"bdist_wheel", "build", "build_ext", "install"} & set(sys.argv)
    if os.environ.get("MLCTT_PURE") == "1" or not builds or sys.implementation.name != "cpython":
        return []
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = os.pathsep.join(ROOTS)
    paths = [path for pattern in HOT for path in Path().glob(pattern)]
    sources = sorted(str(path) for path in paths if not any(path.match(f"{name}.py") for name in COLD))
    options = ["--config-file=", "--explicit-package-bases", "--cache-dir=build/mypy"]
    try:
        built = mypycify(options + sources, opt_level="1", debug_level="0", multi_file=True, group_name=LIBRARY)
    except SystemExit:
        fall_back("this mypyc refuses the source. `pip install --verbose` shows why.")
        return []
    for extension in built:
        extension.include_dirs.append("build/mlctt")  # Where mypyc puts the headers of a library inside a package.
        # A newer compiler's new warning must not cost the user the compiled build.
        extension.extra_compile_args = [flag for flag in extension.extra_compile_args if flag != "-Werror"]
    return built


setup(ext_modules=extensions(), cmdclass={"build": Build, "build_ext": OptionalBuild})
