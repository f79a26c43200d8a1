import assert from "node:assert/strict";
import { test } from "node:test";
import { locateServer, type Surroundings } from "../src/locate";

const EVERYWHERE = ["/usr/bin/mlctt", "/env/bin/mlctt", "/project/.venv/bin/mlctt", "/project/own", "/home/me/own"];

function locate(changes: Partial<Surroundings>, executables = EVERYWHERE): string {
  const found = locateServer({
    trusted: true,
    folders: ["/project"],
    variables: { PATH: "/bin:/usr/bin" },
    home: "/home/me",
    windows: false,
    isExecutable: (path) => executables.includes(path),
    ...changes,
  });
  return "path" in found ? found.path : found.problem;
}

test("the setting comes first, then the active environment, the workspace's, and PATH", () => {
  const variables = { PATH: "/usr/bin", VIRTUAL_ENV: "/env" };
  assert.equal(locate({ variables, userSetting: "~/own", workspaceSetting: "${workspaceFolder}/own" }), "/project/own");
  assert.equal(locate({ variables, userSetting: "~/own" }), "/home/me/own");
  assert.equal(locate({ variables }), "/env/bin/mlctt");
  assert.equal(locate({}), "/project/.venv/bin/mlctt");
  assert.equal(locate({ folders: [] }), "/usr/bin/mlctt");
});

test("an untrusted workspace cannot choose the executable", () => {
  assert.equal(locate({ trusted: false, workspaceSetting: "/project/own" }), "/usr/bin/mlctt");
  assert.match(locate({ trusted: false, userSetting: "./own" }), /not trusted/);
  assert.match(locate({ trusted: false, variables: { PATH: ".:" } }, ["mlctt"]), /not found/);
});

test("a wrong setting is reported, not passed over", () => {
  assert.match(locate({ userSetting: "/nowhere" }), /"\/nowhere", which is no executable/);
});

test("the extension's own server comes last, and is offered if there is none", () => {
  assert.equal(locate({ folders: [], own: "/home/me/own" }), "/usr/bin/mlctt");
  assert.equal(locate({ own: "/home/me/own" }, ["/home/me/own"]), "/home/me/own");
  assert.match(locate({ own: "/home/me/own" }, []), /can install it/);
});

test("Windows has Scripts and .exe", () => {
  const path = String.raw`C:\env\Scripts\mlctt.exe`;
  assert.equal(locate({ windows: true, variables: { VIRTUAL_ENV: String.raw`C:\env` } }, [path]), path);
});
