import assert from "node:assert/strict";
import { test } from "node:test";
import { matching, typedAfterBackslash } from "../src/abbreviations";
import { neighbour } from "../src/positions";
import { isElfBinary, isProjectList } from "../src/sniff";

function offered(line: string): string[] {
  return [...new Set(matching(typedAfterBackslash(line) ?? "").map(([, symbol]) => symbol))];
}

test("abbreviations offer their symbols", () => {
  const lines = ["= \\lam", "\\Pi", "a \\to", "(\\Psi", "F\\^2"];
  assert.deepEqual(lines.map(offered), [["λ"], ["Π"], ["→", "⊤"], ["Ψ"], ["²"]]);
});

test("a λ is left alone", () => {
  for (const line of ["\\x", "\\l", "\\x.", "\\to.", "\\x lam", "\\F^2", "a \\/"])
    assert.deepEqual(offered(line), [], line);
});

test("the next and previous hole go round, and skip the one at the cursor", () => {
  const holes = [5, 1, 3].map((line) => ({ range: { start: { line, character: 2 }, end: { line, character: 4 } } }));
  const from = (line: number, forward: boolean) => neighbour(holes, { line, character: 3 }, forward)?.range.start.line;
  assert.deepEqual([from(1, true), from(5, true), from(3, false), from(1, false)], [3, 1, 1, 5]);
});

test("other formats with our suffixes are told apart", () => {
  assert.ok(isElfBinary("\x7fELF\x02\x01"));
  assert.ok(!isElfBinary("ELF : type."));
  assert.ok(isProjectList("% The order matters.\r\nnat.elf % numbers\r\nlib/sources.cfg\r\n"));
  assert.ok(!isProjectList("[build]\ntarget=boot.elf\n"));
  assert.ok(isProjectList("b%c.elf the base [old]\n"));
  assert.ok(!isProjectList("target = boot.elf\n"));
  assert.ok(!isProjectList(""));
});
