import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, test } from "node:test";
import { Storage } from "../src/storage";

const NO_HEADERS = "Python.h was not found. Install python3-dev.";
const job = { signal: new AbortController().signal, log: () => undefined, report: () => undefined };
const variables = process.env;
let root: string;
let storage: Storage;

/** A stand-in for a Python, its pip, and the server that pip installs. */
function python(name: string, { version = "3.11", venv = true, pip = true, cause = "" } = {}): void {
  const script = `#!/bin/sh
PATH=/usr/bin:/bin
case "$*" in
"-I -c "*) echo "Python ${version} in /${name}" ;;
"-I -m venv "*) ${venv} && mkdir "$4/bin" && cp "$0" "$4/bin/python" ;;
"-I -m pip "*)
  [ "$PIP_USER" != 1 ] || { echo "Can not perform a '--user' install."; exit 1; }
  ${pip} || { echo "no ssl in ${name}"; exit 1; }
  [ -n "$PIP_TARGET$PIP_PREFIX$PIP_ROOT" ] || cp "$0" "$(dirname "$0")/mlctt"
  [ -z "$MLCTT_PURE" ] || touch "$(dirname "$0")/pure" ;;
--version)
  if [ -e "$(dirname "$0")/pure" ]; then echo "mlctt 1 (not compiled)"
  elif [ -z "${cause}" ]; then echo "mlctt 1 (compiled)"
  else echo "mlctt 1 (not compiled)"; echo "mlctt: running uncompiled, several times slower: ${cause}" >&2
  fi ;;
esac`;
  writeFileSync(join(root, "programs", name), script, { mode: 0o755 });
}

function servers(): string[] {
  return readdirSync(join(root, "storage")).filter((name) => name.startsWith("server-"));
}

async function installed(): Promise<string> {
  await storage.install(false, job);
  return dirname(dirname(storage.current()?.path ?? ""));
}

function age(folder: string): void {
  utimesSync(folder, 0, 0);
}

void describe("installing", { skip: process.platform === "win32" }, () => {
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "mlctt-"));
    for (const folder of ["programs", "bundle/source"]) mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, "bundle/digest"), "1");
    process.env = { PATH: join(root, "programs") };
    storage = new Storage(join(root, "storage"), join(root, "bundle"));
  });

  afterEach(() => {
    process.env = variables;
    rmSync(root, { recursive: true });
  });

  test("a server that cannot be compiled is no error, stays, and has the build's own cause", async () => {
    python("python3", { cause: NO_HEADERS });
    const plain = await installed();
    assert.equal(await storage.install(true, job), NO_HEADERS);
    assert.equal(storage.current()?.path, join(plain, "bin/mlctt"));
    assert.equal(servers().length, 1);
  });

  test("a Python that is old, or lacks venv, pip or headers, gives way to the next", async () => {
    python("python3", { version: "3.9" });
    python("python", { venv: false });
    python("python3.13", { pip: false });
    python("python3.12", { cause: NO_HEADERS });
    python("python3.11");
    assert.equal(await storage.install(true, job), undefined);
    assert.equal(storage.current()?.compiled, true);
    assert.equal(servers().length, 1);
  });

  test("if no Python will do, each one's fault is told", async () => {
    python("python3", { version: "3.9" });
    await assert.rejects(installed(), /python3 is Python 3\.9\./);
    python("python", { venv: false });
    python("python3.13", { pip: false });
    await assert.rejects(installed(), /python cannot make a virtual environment.*no ssl in python3\.13/s);
    assert.deepEqual(servers(), []);
  });

  test("pip's settings for where to install are set aside", async () => {
    python("python3");
    Object.assign(process.env, { PIP_USER: "1", PIP_TARGET: root, PIP_PREFIX: root, PIP_ROOT: root });
    assert.ok(existsSync(join(await installed(), "bin/mlctt")));
  });

  test("a server is removed only when it was replaced long ago, and no open window has run it", async () => {
    python("python3");
    const held = await installed();
    storage.hold(join(held, "bin/mlctt"));
    const abandoned = await installed();
    writeFileSync(join(abandoned, `window-${spawnSync(process.execPath, ["--version"]).pid}`), "");
    const justReplaced = await installed();
    age(justReplaced);
    const current = await installed();
    [held, abandoned, current].forEach(age);
    await new Storage(join(root, "storage"), join(root, "bundle")).removeOld();
    assert.deepEqual([held, abandoned, justReplaced, current].map(existsSync), [true, false, true, true]);
  });
});
