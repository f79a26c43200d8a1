"""Hover during a long search and during a hard check, and the server's memory after searches and loose files.

It exits with 1 if a hover's p95 is over 100 ms, or if memory does not return to within twice its start.
"""

import argparse
import itertools
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmarks import generated
from benchmarks.wire import SERVER, Message, Wire

MAX_P95 = 0.1
MAX_GROWTH = 2.0
BETWEEN_HOVERS = 0.02
QUIET_SECONDS = 3.0
LOOSE_FILES = 30
LOOSE_MODULES = 5
CAPABILITIES = {"workspace": {"applyEdit": True}}

ARITHMETIC = """\
nat : type. z : nat. s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus M N K -> plus (s M) N (s K).
times : nat -> nat -> nat -> type.
times/z : times z N z.
times/s : times M N K -> plus N K L -> times (s M) N L.
"""
LONG_SEARCHES = f"""{ARITHMETIC}\
comm : times A B C -> times B A C -> type.
%mode comm +D -E.
%worlds () (comm _ _).
%total D (comm D _).
far : nat -> type.
far/s : far N <- far (s N).
far/plus : far N <- plus N N K <- far K.
beyond : far z = ?far.
eight = s (s (s (s (s (s (s (s z))))))).
bit : nat -> type. bit/z : bit z. bit/s : bit (s z).
bits : nat -> type. bits/z : bits z. bits/s : bits (s N) <- bit B <- bits N.
never : type.
futile : type. futile/all : futile <- times eight eight N <- bits N <- never.
%query 0 * futile.
"""
"""None of its three searches ends before its limit."""
SEARCHES = {
    "Prove": ("mlctt.prove", "%total"),
    "Search": ("mlctt.search", "?far"),
    "Run query": ("mlctt.runQuery", "%query"),
}


def hard_check(holes: int) -> str:
    """A theorem that is covered by the pigeonhole principle, for which splitting takes exponential time."""
    places = list(itertools.product(range(holes + 1), range(holes)))

    def clause(values: dict[tuple[int, int], str]) -> str:
        return f"- : pigeons {' '.join(values.get(place, '_') for place in places)}.\n"

    homeless = [{(pigeon, hole): "no" for hole in range(holes)} for pigeon in range(holes + 1)]
    pairs = itertools.product(range(holes), itertools.combinations(range(holes + 1), 2))
    shared = [{(one, hole): "yes", (other, hole): "yes"} for hole, (one, other) in pairs]
    blanks = " _" * len(places)
    return (
        f"bool : type. yes : bool. no : bool.\npigeons : {'bool -> ' * len(places)}type.\n"
        f"%mode pigeons{''.join(f' +X{number}' for number in range(len(places)))}.\n"
        f"{''.join(map(clause, homeless + shared))}%worlds () (pigeons{blanks}).\n%total {{}} (pigeons{blanks}).\n"
    )


def position(text: str, string: str) -> Message:
    lines = text[: text.index(string)].split("\n")
    return {"line": len(lines) - 1, "character": len(lines[-1])}


def at(uri: str, text: str, string: str) -> Message:
    return {"textDocument": {"uri": uri}, "position": position(text, string)}


def command(name: str, uri: str, text: str, string: str) -> Message:
    return {"command": name, "arguments": [{"uri": uri, "version": 1, "position": position(text, string)}]}


class Bench:
    def __init__(self, server: Sequence[str]) -> None:
        self._server = server
        self.passes = True

    def searches(self) -> None:
        uri, other = "untitled:search.elf", "untitled:other.elf"
        with self._started() as wire:
            start = wire.resident_bytes()
            wire.open(uri, LONG_SEARCHES)
            wire.open(other, ARITHMETIC)
            wire.settle()
            versions = itertools.count(2)

            def edit_and_hover() -> None:
                version = next(versions)
                wire.change(other, version, {"text": f"{ARITHMETIC}c{version} : nat.\n"})
                wire.request("textDocument/hover", at(uri, LONG_SEARCHES, "times B A"))

            for title, (name, place) in SEARCHES.items():
                search = wire.ask("workspace/executeCommand", command(name, uri, LONG_SEARCHES, place))
                self._time(f"Hover during {title}", wire, search, edit_and_hover)
            self._memory("after the three searches", start, wire)

    def check(self, holes: int) -> None:
        text = hard_check(holes)
        with self._started() as wire:

            def opened(uri: str) -> int:
                wire.open(uri, text)
                wire.request("textDocument/hover", at(uri, text, "yes"))
                return wire.ask("mlctt/theorems", {"textDocument": {"uri": uri}})

            def measure(title: str, uri: str, method: str) -> None:
                self._time(title, wire, opened(uri), lambda: wire.request(method, at(uri, text, "pigeons")))
                wire.close(uri)

            verified, start = opened("untitled:alone.elf"), time.perf_counter()
            status = wire.response(verified)["result"]["theorems"][0]["status"]
            print(f"| The hard check alone | {status} in {time.perf_counter() - start:.1f} s |")
            measure("Hover on its family meanwhile", "untitled:hover.elf", "textDocument/hover")
            measure("The outline meanwhile", "untitled:outline.elf", "textDocument/documentSymbol")

    def loose_files(self) -> None:
        with tempfile.TemporaryDirectory() as name, self._started() as wire:
            folder = generated.write_project(Path(name, "modules"), LOOSE_MODULES).parent
            text = "".join((folder / generated.module_name(number)).read_text() for number in range(LOOSE_MODULES))
            start = peak = wire.resident_bytes()
            for turn in range(2):
                paths = [Path(name, f"loose{turn}-{number}.elf") for number in range(LOOSE_FILES)]
                for path in paths:
                    path.write_text(text)
                    wire.open(path.as_uri(), text)
                wire.settle()
                peak = max(peak, wire.resident_bytes())
                for path in paths:
                    wire.close(path.as_uri())
                wire.settle()
            self._memory(f"after closing loose files ({peak >> 20} MB while open)", start, wire)

    @contextmanager
    def _started(self) -> Iterator[Wire]:
        with tempfile.TemporaryDirectory() as cache, Wire(self._server, {"XDG_CACHE_HOME": cache}) as wire:
            wire.initialize(CAPABILITIES)
            wire.settle()
            yield wire

    def _time(self, title: str, wire: Wire, long_request: int, ask: Callable[[], object]) -> None:
        samples, start = [], time.perf_counter()
        while long_request not in wire.responses:
            asked = time.perf_counter()
            ask()
            samples.append(time.perf_counter() - asked)
            time.sleep(BETWEEN_HOVERS)
        response = wire.response(long_request)
        assert "result" in response, response
        samples.sort()
        p95 = samples[len(samples) * 95 // 100]
        self.passes &= p95 <= MAX_P95
        spread = f"worst {1000 * samples[-1]:.0f} ms of {len(samples)}, over {time.perf_counter() - start:.1f} s"
        print(f"| {title}, p95 | {1000 * p95:.1f} ms ({spread}) |", flush=True)

    def _memory(self, when: str, start: int, wire: Wire) -> None:
        time.sleep(QUIET_SECONDS)
        end = wire.resident_bytes()
        self.passes &= end <= MAX_GROWTH * start
        print(f"| Memory {when} | {start >> 20} MB → {end >> 20} MB ({end / start:.2f}×) |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stalls", description=__doc__)
    parser.add_argument("--holes", type=int, default=5, help="the size of the hard check (5)")
    parser.add_argument("server", nargs="*", default=SERVER, help="the command that starts the server")
    arguments = parser.parse_args()
    bench = Bench(arguments.server)
    print("| Measure | Result |\n| --- | --- |")
    bench.searches()
    bench.check(arguments.holes)
    bench.loose_files()
    return 0 if bench.passes else 1


if __name__ == "__main__":
    sys.exit(main())
