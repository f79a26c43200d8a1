/**
 * The servers that the extension installs for itself. Each is a virtual environment in a folder of its own, and counts
 * only once `current.json` names it, so an install that fails or is cancelled leaves the one before it working.
 */
import { execFile, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, delimiter, isAbsolute, join } from "node:path";
import { createInterface } from "node:readline";

const WINDOWS = process.platform === "win32";
const OLDEST_PYTHON = 11;
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
/** Another window may still be running a server that has been replaced, or installing one. */
const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;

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

  /** Throws an error whose message is for the user. */
  async install(compile: boolean, job: Job): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    job.report("Looking for Python");
    const python = await this.findPython(job);
    const root = await mkdtemp(join(this.folder, "server-"));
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
        throw new Error(`pip could not install the server. It needs to reach a package index. ${String(error)}`);
      });
      await rm(source, { recursive: true });
      const compiled = (await this.run(program(root, "mlctt"), ["--version"], job)).includes("(compiled)");
      if (compile && !compiled)
        throw new Error("The server runs uncompiled, and slower. Compiling needs a C compiler.");
      await writeFile(join(root, "record"), JSON.stringify({ name: basename(root), digest: this.digest(), compiled }));
      await rename(join(root, "record"), join(this.folder, "current.json"));
    } catch (error) {
      await rm(root, { recursive: true, force: true, maxRetries: 5 });
      throw error;
    }
  }

  async removeOld(): Promise<void> {
    for (const name of await readdir(this.folder).catch(() => [])) {
      if (!name.startsWith("server-") || name === this.record()?.name) continue;
      const path = join(this.folder, name);
      if (Date.now() - (await stat(path)).mtimeMs > KEPT_FOR_MS) await rm(path, { recursive: true, force: true });
    }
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

  /** Only on PATH, and only by absolute paths: no setting and no workspace has a say. */
  private async findPython(job: Job): Promise<string> {
    const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
    let tooOld = "";
    for (const name of PYTHONS) {
      for (const path of folders.map((folder) => join(folder, WINDOWS ? `${name}.exe` : name))) {
        const version = /^Python 3\.(\d+)/.exec(await this.run(path, ["--version"], job).catch(() => ""));
        if (Number(version?.[1]) >= OLDEST_PYTHON) return path;
        if (version) tooOld ||= `${path} is ${version[0]}`;
      }
    }
    const why = tooOld ? `but ${tooOld}` : "and none was found on PATH";
    throw new Error(`The server needs Python 3.${OLDEST_PYTHON} or later, ${why}. Install it, and restart VS Code.`);
  }

  /** Gives the last line that the command printed, or fails with it. */
  private run(command: string, args: string[], job: Job, variables = {}): Promise<string> {
    return new Promise((resolve, reject) => {
      job.signal.throwIfAborted();
      const env = { ...process.env, ...variables };
      const child = spawn(command, args, { cwd: this.folder, env, detached: !WINDOWS, windowsHide: true });
      const stop = () => killTree(child.pid);
      job.signal.addEventListener("abort", stop);
      let last = "";
      for (const input of [child.stdout, child.stderr]) {
        createInterface({ input }).on("line", (line) => {
          job.log(line);
          last = line.trim() || last;
        });
      }
      child.on("error", reject);
      child.on("close", (status) => {
        job.signal.removeEventListener("abort", stop);
        if (status === 0) resolve(last);
        else reject(new Error(last));
      });
    });
  }
}

function program(environment: string, name: string): string {
  return WINDOWS ? join(environment, "Scripts", `${name}.exe`) : join(environment, "bin", name);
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
