/**
 * The servers that the extension installs for itself. Each is a virtual environment in a folder of its own, and counts
 * only once `current.json` names it, so an install that fails or is cancelled leaves the one before it working.
 */
import { execFile, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { createInterface } from "node:readline";

const WINDOWS = process.platform === "win32";
const OLDEST_PYTHON = 11;
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
const DESCRIBE_PYTHON = "import sys; print('Python %d.%d in' % sys.version_info[:2], ascii(sys.base_prefix))";
/** These would send the server, or have it look, outside its environment. */
const MISLEADING = ["PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PIP_PYTHON", "PYTHONHOME", "PYTHONPATH"];
/** Another window may be installing a server, or be about to start one that has just been replaced. */
const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;
/** With a process id, names a file in the folder of each server that this window has run. */
const HOLD = "window-";

export interface Installed {
  path: string;
  /** It was made from other source than this extension's. */
  outdated: boolean;
  compiled: boolean;
}

export interface Job {
  signal: AbortSignal;
  log(line: string): void;
  report(step: string): void;
}

export class Storage {
  /** `bundle` holds the server's `source` and its `digest`. */
  constructor(
    private readonly folder: string,
    private readonly bundle: string,
  ) {}

  current(): Installed | undefined {
    const record = this.record();
    if (!record) return undefined;
    const path = program(join(this.folder, record.name), "mlctt");
    return { path, outdated: record.digest !== this.digest(), compiled: record.compiled };
  }

  /**
   * Tries each Python in turn. If the server installs but does not compile, the one before it stays, and this gives
   * the cause. Throws an error whose message is for the user.
   */
  async install(compile: boolean, job: Job): Promise<string | undefined> {
    await mkdir(this.folder, { recursive: true });
    job.report("Looking for Python");
    const faults: string[] = [];
    let cause: string | undefined;
    for await (const python of this.pythons(job)) {
      try {
        cause = await this.installWith(python, compile, job);
        // Any other cause would be the next Python's too, and each try takes minutes.
        if (!cause?.includes("Python.h")) return cause;
      } catch (error) {
        job.signal.throwIfAborted();
        faults.push(error instanceof Error ? error.message : String(error));
      }
    }
    job.signal.throwIfAborted();
    if (cause !== undefined) return cause;
    throw new Error(faults.join("\n"));
  }

  /** Keeps the server at `path` for as long as this window is open: it loads modules late, and restarts if it dies. */
  hold(path: string): void {
    try {
      writeFileSync(join(dirname(dirname(path)), `${HOLD}${process.pid}`), "");
    } catch {
      // Nothing can be removed from a folder that cannot be written.
    }
  }

  async removeOld(): Promise<void> {
    for (const name of await readdir(this.folder).catch(() => [])) {
      if (!name.startsWith("server-") || name === this.record()?.name) continue;
      const path = join(this.folder, name);
      const isOld = Date.now() - (await stat(path)).mtimeMs > KEPT_FOR_MS;
      const holders = (await readdir(path)).filter((file) => file.startsWith(HOLD));
      if (isOld && !holders.some((file) => isRunning(Number(file.slice(HOLD.length))))) {
        await rm(path, { recursive: true, force: true });
      }
    }
  }

  private async installWith(python: string, compile: boolean, job: Job): Promise<string | undefined> {
    const root = await mkdtemp(join(this.folder, "server-"));
    let isKept = false;
    try {
      job.report("Making a virtual environment");
      await this.run(python, ["-I", "-m", "venv", root], job).catch(() => {
        throw new Error(`${python} cannot make a virtual environment. On Debian and Ubuntu, install python3-venv.`);
      });
      // pip builds in the source's folder, and the extension's may be read-only.
      const source = join(root, "source");
      await cp(join(this.bundle, "source"), source, { recursive: true });
      job.report(compile ? "This takes a few minutes, and you can work meanwhile" : "Fetching its libraries");
      const pip = ["-I", "-m", "pip", "install", "--no-input", "--disable-pip-version-check", source];
      await this.run(program(root, "python"), pip, job, compile ? {} : { MLCTT_PURE: "1" }).catch((error: unknown) => {
        throw new Error(
          `The pip of ${python} could not install the server. It needs a package index. ${String(error)}`,
        );
      });
      await rm(source, { recursive: true });
      const version = await this.run(program(root, "mlctt"), ["--version"], job);
      const compiled = version.includes("(compiled)");
      if (compile && !compiled)
        return /running uncompiled.*?: (.*)/.exec(version)?.[1] ?? "MLCTT_PURE is set, or Python is not CPython.";
      await this.makeCurrent(root, compiled);
      isKept = true;
      return undefined;
    } finally {
      if (!isKept) await rm(root, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  private async makeCurrent(root: string, compiled: boolean): Promise<void> {
    const replaced = this.record();
    if (replaced) await utimes(join(this.folder, replaced.name), new Date(), new Date()).catch(() => undefined);
    await writeFile(join(root, "record"), JSON.stringify({ name: basename(root), digest: this.digest(), compiled }));
    await rename(join(root, "record"), join(this.folder, "current.json"));
  }

  private record(): { name: string; digest: string; compiled: boolean } | undefined {
    try {
      const text = readFileSync(join(this.folder, "current.json"), "utf8");
      const { name, digest, compiled } = JSON.parse(text) as Record<string, unknown>;
      return typeof name === "string" ? { name, digest: String(digest), compiled: compiled === true } : undefined;
    } catch {
      return undefined;
    }
  }

  private digest(): string {
    return readFileSync(join(this.bundle, "digest"), "utf8");
  }

  /** Each once, under whatever names. Only on PATH, and only by absolute paths: no setting and no workspace has a say. */
  private async *pythons(job: Job): AsyncGenerator<string> {
    const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
    const found = new Set<string>();
    let tooOld = "";
    for (const name of PYTHONS) {
      for (const path of folders.map((folder) => join(folder, WINDOWS ? `${name}.exe` : name))) {
        const output = await this.run(path, ["-I", "-c", DESCRIBE_PYTHON], job).catch(() => "");
        const [description, minor] = /^Python 3\.(\d+) in .*/m.exec(output) ?? [];
        if (description === undefined || found.has(description)) continue;
        if (Number(minor) < OLDEST_PYTHON) {
          tooOld ||= `${path} is Python 3.${minor}`;
        } else {
          found.add(description);
          yield path;
        }
      }
    }
    if (found.size > 0) return;
    const why = tooOld ? `but ${tooOld}` : "and none was found on PATH";
    throw new Error(`The server needs Python 3.${OLDEST_PYTHON} or later, ${why}. Install it, and restart VS Code.`);
  }

  /** Gives what the command printed, or fails with its last line. */
  private run(command: string, args: string[], job: Job, variables = {}): Promise<string> {
    return new Promise((resolve, reject) => {
      job.signal.throwIfAborted();
      const inherited = Object.entries(process.env).filter(([name]) => !MISLEADING.includes(name.toUpperCase()));
      // Set, and not dropped, so that it also overrides pip's configuration files.
      const env = { ...Object.fromEntries(inherited), PIP_USER: "0", ...variables };
      const child = spawn(command, args, { cwd: this.folder, env, detached: !WINDOWS, windowsHide: true });
      const stop = () => killTree(child.pid);
      job.signal.addEventListener("abort", stop);
      const lines: string[] = [];
      for (const input of [child.stdout, child.stderr]) {
        createInterface({ input }).on("line", (line) => {
          job.log(line);
          if (line.trim()) lines.push(line.trim());
        });
      }
      child.on("error", reject);
      child.on("close", (status) => {
        job.signal.removeEventListener("abort", stop);
        if (status === 0) resolve(lines.join("\n"));
        else reject(new Error(lines.at(-1)));
      });
    });
  }
}

function program(environment: string, name: string): string {
  return WINDOWS ? join(environment, "Scripts", `${name}.exe`) : join(environment, "bin", name);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0); // Signal 0 only asks.
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** pip starts a builder, which starts compilers. */
function killTree(pid: number | undefined): void {
  if (pid === undefined) return;
  if (WINDOWS) {
    execFile("taskkill", ["/pid", String(pid), "/t", "/f"], () => undefined);
    return;
  }
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
}
