"""Random edits and requests through the real server: `python -m benchmarks.soak [--steps N] [--seed N] [FOLDER]`.

It works on a copy of the folder (the examples by default), and fails on an unanswered request, an internal error,
growing memory, or diagnostics, goals and theorems that differ from those of a fresh `mlctt check`. A file that is
closed and opened again starts from the disk cache.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.wire import SERVER, Message, Wire

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CHECKPOINTS = 10
ALLOWED_GROWTH = 0.05
MAX_IN_FLIGHT = 8
MAX_DAMAGE = 6
"""Edits after which a buffer is put back, so that it stays a proof and does not decay into noise."""
INSERTIONS = [*'()[]{}.,:_?\\^%"=\n\f\t λΠ→𝔸', "\r\n", " ?h ", " -> ", "%{", "}%", "% ", "^2", " type", "[x]", "\\x. "]
CODES_OF_REFUSAL = (-32800, -32801, -32803)
SEVERITIES = {1: "error", 2: "warning", 3: "information"}
COMPARED = ("range", "severity", "code", "message", "name", "level", "type", "context", "solution", "constraints")
OF_THEOREMS = ("name", "range", "status", "trusts", "missing")
CAPABILITIES = {
    "window": {"workDoneProgress": True},
    "workspace": {"applyEdit": True, "workspaceEdit": {"documentChanges": True}},
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": True},
        "rename": {"prepareSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
    },
}
METHODS = {
    "hoverProvider": ["textDocument/hover"],
    "definitionProvider": ["textDocument/definition"],
    "declarationProvider": ["textDocument/declaration"],
    "typeDefinitionProvider": ["textDocument/typeDefinition"],
    "referencesProvider": ["textDocument/references"],
    "documentHighlightProvider": ["textDocument/documentHighlight"],
    "documentLinkProvider": ["textDocument/documentLink"],
    "renameProvider": ["textDocument/prepareRename", "textDocument/rename"],
    "documentSymbolProvider": ["textDocument/documentSymbol"],
    "workspaceSymbolProvider": ["workspace/symbol"],
    "completionProvider": ["textDocument/completion"],
    "signatureHelpProvider": ["textDocument/signatureHelp"],
    "semanticTokensProvider": ["textDocument/semanticTokens/full"],
    "inlayHintProvider": ["textDocument/inlayHint"],
    "foldingRangeProvider": ["textDocument/foldingRange"],
    "selectionRangeProvider": ["textDocument/selectionRange"],
    "documentFormattingProvider": ["textDocument/formatting"],
    "documentRangeFormattingProvider": ["textDocument/rangeFormatting"],
    "codeActionProvider": ["textDocument/codeAction"],
    "codeLensProvider": ["textDocument/codeLens"],
    "executeCommandProvider": ["workspace/executeCommand"],
}


class Buffer:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.uri = path.as_uri()
        self.original = self.text = path.read_text(encoding="utf-8", errors="replace")
        self.version = 1
        self.damage = 0
        self.cursor = 0

    def position(self, offset: int) -> Message:
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}

    def clamp(self, offset: int) -> int:
        """No position lies inside a line's end."""
        offset = min(offset, len(self.text))
        return offset - 1 if self.text[max(offset - 1, 0) : offset + 1] == "\r\n" and offset else offset


class Soak:
    def __init__(self, wire: Wire, folder: Path, seed: int) -> None:
        self.wire = wire
        self.random = random.Random(seed)
        self.buffers = [Buffer(p) for p in sorted(folder.rglob("*")) if p.suffix in (".mlf", ".elf", ".thm")]
        self.buffer = self.buffers[0]
        self.counts: Counter[str] = Counter()
        self.failures: list[str] = []
        self.to_resolve: list[tuple[str, Message]] = []
        wire.answer = lambda method, _: {"applied": False} if method == "workspace/applyEdit" else None
        self.capabilities = wire.initialize(CAPABILITIES, rootUri=folder.as_uri())
        self.methods = ["mlctt/goals", "mlctt/theorems", "mlctt/status"]
        for name, options in self.capabilities.items():
            if name.endswith("Provider") and options is not False:
                self.methods += METHODS[name]
        if self.capabilities.get("semanticTokensProvider", {}).get("range"):
            self.methods.append("textDocument/semanticTokens/range")
        self.resolves_completions = self.capabilities.get("completionProvider", {}).get("resolveProvider")
        wire.on_message = self.watch
        for buffer in self.buffers:
            wire.open(buffer.uri, buffer.text)

    def step(self) -> None:
        if self.random.random() < 0.1:
            self.buffer = self.random.choice(self.buffers)
        action = self.random.choices([self.edit, self.ask, self.reopen, self.save, self.configure], [45, 53, 1, 1, 0.2])
        action[0](self.buffer)
        self.wire.until(lambda: len(self.wire.unanswered) < MAX_IN_FLIGHT)

    def edit(self, buffer: Buffer) -> None:
        self.counts["edit"] += 1
        buffer.version += 1
        buffer.damage += 1
        if buffer.damage > MAX_DAMAGE:
            buffer.text, buffer.damage = buffer.original, 0
            self.wire.change(buffer.uri, buffer.version, {"text": buffer.text})
            return
        words = list(re.finditer(r"[^\s()\[\]{}.:%,]+", buffer.text))
        declarations = list(re.finditer(r"(?ms)^(?:[^\s%]|%[a-z]).*?\.$", buffer.text))
        if declarations and self.random.random() < 0.3:
            start, end, new = self.change_whole(self.random.choice(declarations))
        elif words and self.random.random() < 0.5:
            start, end = self.random.choice(words).span()
            new = self.random.choice(["?", "_", f"?h{buffer.version}", self.random.choice(words)[0]])
        else:
            start = buffer.clamp(self.random.randint(0, len(buffer.text)))
            end = buffer.clamp(start + self.random.choice([0, 0, 0, 1, 1, 5, 80]))
            new = self.random.choice([*INSERTIONS, *[""] * 10])
        span = {"start": buffer.position(start), "end": buffer.position(end)}
        buffer.text, buffer.cursor = buffer.text[:start] + new + buffer.text[end:], start
        self.wire.change(buffer.uri, buffer.version, {"range": span, "text": new})

    def change_whole(self, declaration: re.Match[str]) -> tuple[int, int, str]:
        """Edits that keep the types and try the metatheory: a case or directive goes, or a family gains a constant."""
        text = declaration[0]
        twin = text if text.startswith("%") else f"twin-{text}"
        return *declaration.span(), self.random.choice(["", f"{text}\n{twin}", f"%trustme {text}"])

    def ask(self, buffer: Buffer) -> None:
        if self.to_resolve:
            method, params = self.to_resolve.pop()
        else:
            method = self.random.choice(self.methods)
            params = self.params(method, buffer)
        self.counts[method] += 1
        request_id = self.wire.ask(method, params)
        # Most requests are waited for: otherwise the next edit would void nearly all of them.
        fate = self.random.random()
        if fate < 0.05:
            self.wire.notify("$/cancelRequest", {"id": request_id})
        elif fate < 0.7:
            self.wire.until(lambda: request_id not in self.wire.unanswered)

    def params(self, method: str, buffer: Buffer) -> Message:
        """The parameters of all methods at once, since each ignores what it does not know."""
        holes = [match.start() for match in re.finditer(r"\?", buffer.text)] or [0]
        offset = self.random.choice(
            [buffer.cursor, self.random.choice(holes), self.random.randint(0, len(buffer.text))]
        )
        position = buffer.position(offset) if self.random.random() < 0.98 else {"line": 10**6, "character": 7}
        word = self.random.choice(buffer.original.split() or ["x"])
        if method == "workspace/executeCommand":
            command = self.random.choice(self.capabilities["executeCommandProvider"]["commands"])
            target = {"uri": buffer.uri, "version": buffer.version, "position": position, "term": word}
            return {"command": command, "arguments": [target]}
        if method == "mlctt/goals" and self.random.random() < 0.5:
            return {"textDocument": {"uri": buffer.uri}}
        start = position if method.endswith("codeAction") else buffer.position(0)
        return {
            "textDocument": {"uri": buffer.uri},
            "position": position,
            "positions": [position],
            "range": {"start": start, "end": position},
            "context": {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1, "isRetrigger": False},
            "options": {"tabSize": 2, "insertSpaces": True},
            "newName": word,
            "query": word[:2],
        }

    def reopen(self, buffer: Buffer) -> None:
        self.counts["close and open"] += 1
        self.wire.close(buffer.uri)
        buffer.version += 1
        self.wire.open(buffer.uri, buffer.text, buffer.version)

    def save(self, buffer: Buffer) -> None:
        self.counts["save"] += 1
        buffer.path.write_bytes(buffer.text.encode())
        self.wire.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": buffer.uri, "type": 2}]})

    def configure(self, _buffer: Buffer) -> None:
        self.counts["settings"] += 1
        settings = {name: self.random.random() < 0.5 for name in ("unicode", "showImplicit", "cache")}
        settings["metatheory"] = self.random.random() < 0.8
        self.wire.notify("workspace/didChangeConfiguration", {"settings": {"mlctt": settings}})

    def watch(self, message: Message) -> None:
        method, params, result = message.get("method"), message.get("params"), message.get("result")
        if "error" in message:
            self.counts["(cancelled, voided or refused)"] += 1
            if message["error"]["code"] not in CODES_OF_REFUSAL:
                self.failures.append(message["error"]["message"])
        elif method == "window/logMessage" and params and params["type"] == 1:
            self.failures.append(params["message"])
        elif method == "textDocument/publishDiagnostics" and params:
            self.failures += [d["message"] for d in params["diagnostics"] if d["code"] == "internal"]
        elif isinstance(result, dict) and result.get("items") and self.resolves_completions:
            self.to_resolve.append(("completionItem/resolve", result["items"][0]))

    def checkpoint(self) -> None:
        """Compares every file, damaged as it is, with a fresh check."""
        self.wire.notify("workspace/didChangeConfiguration", {"settings": {"mlctt": {}}})
        for buffer in self.buffers:
            buffer.path.write_bytes(buffer.text.encode())
        self.wire.until(lambda: not self.wire.unanswered)
        self.wire.settle()
        for buffer in self.buffers:
            goals = self.wire.request("mlctt/goals", {"textDocument": {"uri": buffer.uri}})["goals"]
            published = self.wire.published[buffer.uri]
            fresh = fresh_check(buffer.path)
            live = [d | {"severity": SEVERITIES[d["severity"]]} for d in published["diagnostics"]]
            if published.get("version") != buffer.version or rows(live) != rows(fresh["diagnostics"]):
                self.failures.append(f"{buffer.path.name}: diagnostics {live}, but a fresh check gives {fresh}")
            if rows(goals) != rows(fresh["goals"]):
                self.failures.append(f"{buffer.path.name}: goals {goals}, but a fresh check gives {fresh['goals']}")
            theorems = self.wire.request("mlctt/theorems", {"textDocument": {"uri": buffer.uri}})["theorems"]
            self.counts["(theorems compared)"] += len(theorems)
            if rows(theorems, OF_THEOREMS) != rows(fresh["theorems"], OF_THEOREMS):
                self.failures.append(f"{buffer.path.name}: {theorems}, but a fresh check gives {fresh['theorems']}")
        self.wire.responses.clear()


def rows(records: list[Message], fields: tuple[str, ...] = COMPARED) -> list[str]:
    return sorted(json.dumps([record.get(field) for field in fields], sort_keys=True) for record in records)


def fresh_check(path: Path) -> Any:
    done = subprocess.run([SERVER[0], "check", "--json", "--no-cache", path], capture_output=True, check=False)
    return next(file for file in json.loads(done.stdout)["files"] if Path(file["path"]).resolve() == path.resolve())


def soak(source: Path, steps: int, seed: int, checkpoints: int = CHECKPOINTS) -> tuple[Soak, list[int]]:
    """The finished run, and the server's resident bytes at each checkpoint."""
    with tempfile.TemporaryDirectory() as scratch, Wire(env={"XDG_CACHE_HOME": f"{scratch}/cache"}) as wire:
        folder = Path(shutil.copytree(source, f"{scratch}/files", copy_function=shutil.copyfile))
        run, memory = Soak(wire, folder, seed), []
        for _ in range(checkpoints):
            for _ in range(steps // checkpoints):
                run.step()
            run.checkpoint()
            memory.append(wire.resident_bytes())
        wire.request("shutdown")
        run.failures += [f"a response to no request: {message}" for message in wire.unexpected]
        return run, memory


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=EXAMPLES)
    parser.add_argument("--steps", type=int, default=30_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    started = time.monotonic()
    run, memory = soak(arguments.folder, arguments.steps, arguments.seed)
    for name, count in run.counts.most_common():
        print(f"{count:6} {name}")
    # The first checkpoints see the bounded caches fill.
    growth = memory[-1] / memory[CHECKPOINTS // 3] - 1
    print("Resident MB at each checkpoint:", *(f"{size / 2**20:.1f}" for size in memory))
    print(f"Growth after the first {CHECKPOINTS // 3 + 1}: {growth:+.1%}. Took {time.monotonic() - started:.0f} s.")
    if growth > ALLOWED_GROWTH:
        run.failures.append("memory is not flat")
    for failure in dict.fromkeys(run.failures):
        print("FAILED:", failure)
    if not run.failures:
        print("Every request had one response, and each checkpoint agreed with a fresh check.")
    return 1 if run.failures else 0


if __name__ == "__main__":
    sys.exit(main())
