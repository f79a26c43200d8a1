// Builds dist/, and with --tests the unit tests into out/.
import { createHash } from "node:crypto";
import { cp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { argv } from "node:process";
import { build } from "esbuild";
import { grammars } from "./languages/grammars.mjs";

const common = { bundle: true, target: "es2022", logLevel: "warning" };
const node = { ...common, platform: "node", external: ["vscode"] };

/** The server's source package, and a digest by which the extension knows whether what it installed is of this source. */
async function bundleServer(folder) {
  await rm(folder, { recursive: true, force: true });
  const paths = ["README.md", "pyproject.toml", "setup.py"];
  for (const root of ["grammar", "kernel", "server"]) {
    const files = (await readdir(join("..", root), { recursive: true })).filter((file) =>
      /\.(py|lark|typed|css|js)$/.test(file),
    );
    paths.push(...files.map((file) => join(root, file)));
  }
  const digest = createHash("sha256");
  for (const path of paths.sort()) {
    await cp(join("..", path), join(folder, "source", path));
    digest.update(path).update(await readFile(join("..", path)));
  }
  await writeFile(join(folder, "digest"), digest.digest("hex"));
}

await bundleServer("dist/server");
await build({ ...node, entryPoints: ["src/extension.ts"], outfile: "dist/extension.js", minify: true });
await build({ ...common, entryPoints: ["webview/main.ts"], outfile: "dist/webview.js" });
for (const [language, grammar] of Object.entries(grammars)) {
  await writeFile(`dist/${language}.tmLanguage.json`, JSON.stringify({ scopeName: `source.${language}`, ...grammar }));
}
if (argv.includes("--tests")) {
  await rm("out", { recursive: true, force: true });
  await build({ ...node, entryPoints: ["test/*.test.ts"], outdir: "out", packages: "external" });
}
