/** Finding the `mlctt` executable. */
import { posix, win32 } from "node:path";

export interface Surroundings {
  /** `mlctt.server.path` from the user's own settings, and from the workspace's. */
  userSetting?: string;
  workspaceSetting?: string;
  trusted: boolean;
  folders: readonly string[];
  variables: Record<string, string | undefined>;
  /** The server that the extension installed, which comes last. */
  own?: string;
  home: string;
  windows: boolean;
  isExecutable(path: string): boolean;
}

/** Installing is no help while the setting names another server. */
export type Lookup = { path: string } | { problem: string; installable: boolean };

export function locateServer(around: Surroundings): Lookup {
  const setting = ((around.trusted ? around.workspaceSetting : undefined) ?? around.userSetting ?? "").trim();
  const candidates = setting
    ? configured(setting, around)
    : [...inEnvironments(around), ...onPath("mlctt", around), around.own ?? ""];
  // A relative path would be found from the working directory, which the workspace may control.
  const path = candidates
    .filter((candidate) => paths(around).isAbsolute(candidate))
    .map((candidate) => (around.windows && !/\.exe$/i.test(candidate) ? `${candidate}.exe` : candidate))
    .find((candidate) => around.isExecutable(candidate));
  if (path !== undefined) return { path };
  const what = setting
    ? `mlctt.server.path is "${setting}", which is no executable.`
    : "The mlctt server was not found.";
  const why = around.trusted ? "" : " This workspace is not trusted, so no server inside it is used.";
  const advice = setting
    ? "Correct it, or clear it to have the server found or installed."
    : "The extension can install it in its own storage, with Python 3.11 or later and libraries from PyPI.";
  return { problem: `${what}${why} ${advice}`, installable: !setting };
}

function paths(around: Surroundings) {
  return around.windows ? win32 : posix;
}

function configured(setting: string, around: Surroundings): string[] {
  const path = paths(around);
  if (/^~[\\/]/.test(setting)) return [path.join(around.home, setting.slice(1))];
  if (path.isAbsolute(setting)) return [setting];
  if (!/[\\/]/.test(setting)) return onPath(setting, around);
  const relative = setting.replace(/^\$\{workspaceFolder\}/, ".");
  return around.trusted ? around.folders.map((folder) => path.join(folder, relative)) : [];
}

function inEnvironments(around: Surroundings): string[] {
  const path = paths(around);
  const roots = [around.variables.VIRTUAL_ENV, around.variables.CONDA_PREFIX];
  if (around.trusted) roots.push(...around.folders.map((folder) => path.join(folder, ".venv")));
  return roots.flatMap((root) => (root ? [path.join(root, around.windows ? "Scripts" : "bin", "mlctt")] : []));
}

function onPath(name: string, around: Surroundings): string[] {
  const path = paths(around);
  return (around.variables.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
}
