import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: (scope) => {
    const path = `dist/${scope.replace("source.", "")}.tmLanguage.json`;
    return Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path));
  },
});

/** The tokens of `text` that have a scope starting with `scope`. */
async function tokens(language: string, text: string, scope: string): Promise<string[]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert.ok(grammar);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens
      .filter(({ scopes }) => scopes.some((name) => name.startsWith(scope)))
      .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex));
  });
}

test("mlf: names, levels, binders and holes", async () => {
  const text = "both : {F^1 : i[x : i]} ΠG² : i. a \\/ b->c → type\n  = \\x. λy. f? ?rest.";
  assert.deepEqual(await tokens("mlf", text, "entity.name"), ["both"]);
  assert.deepEqual(await tokens("mlf", text, "constant.numeric.level"), ["^1", "²"]);
  assert.deepEqual(await tokens("mlf", text, "storage.type.binder"), ["Π", "\\", "λ"]);
  assert.deepEqual(await tokens("mlf", text, "constant.language.hole"), ["?rest"]);
  assert.deepEqual(await tokens("mlf", text, "keyword.operator"), [":", ":", ":", ":", "→", "="]);
});

test("comments nest, and a directive is none", async () => {
  for (const language of ["mlf", "twelf"]) {
    const text = "%{ a %{ b }% c }% d : type. % e\n%name d D.";
    assert.equal((await tokens(language, text, "comment")).join(""), "%{ a %{ b }% c }%% e");
    assert.deepEqual(await tokens(language, text, "keyword.control"), ["%name"]);
  }
});

test("twelf: a declaration starts after any dot, and %. ends the file", async () => {
  const text = "a,b : type. \\^ : a,b.\n%.\nc : type.";
  assert.deepEqual(await tokens("twelf", text, "entity.name"), ["a,b", "\\^"]);
  assert.deepEqual(await tokens("twelf", text, "comment"), ["%.", "c : type."]);
});

test("the directives of proofs are known in both notations", async () => {
  const text =
    "%mode le +N -1M *{K : n}.\n%block b : some {A : o} block {x : i}.\n%trustme %total N (le N _).\nc : some +N.";
  for (const language of ["mlf", "twelf"]) {
    assert.deepEqual(await tokens(language, text, "keyword.operator.mode"), ["+", "-1", "*"]);
    const keywords = ["%mode", "%block", "some", "block", "%trustme", "%total"];
    assert.deepEqual(await tokens(language, text, "keyword.control"), keywords);
  }
});

test("beluga: any % starts a comment, and documentation ends only at its own sign", async () => {
  const text = "%{ a %{ b }% c }% d : type. %name d D.\n%{{ e }% f\n}}% g%h";
  assert.equal((await tokens("beluga", text, "comment")).join(""), "%{ a %{ b }% c }%%name d D.%{{ e }% f}}%%h");
});

test("beluga: a sign or keyword inside a name is part of it", async () => {
  const text =
    "--name t T.\nLF t : type =\n| a→b : t → t\nand u : type;\nrec in-f : [g ⊢ t] =\nfn x ⇒ f? ?h #p $S let'\nand rec g";
  assert.deepEqual(await tokens("beluga", text, "entity.name"), ["t", "a→b", "u", "in-f", "g"]);
  assert.deepEqual(await tokens("beluga", text, "keyword.control"), ["--name", "fn"]);
  assert.equal((await tokens("beluga", text, "keyword.operator")).join(""), ":=|:→::⊢=⇒");
  assert.deepEqual(await tokens("beluga", text, "constant.language.hole"), ["?h"]);
  assert.deepEqual(await tokens("beluga", text, "variable"), ["T", "#p", "$S"]);
});

test("beluga: Harpoon's words are keywords where they start a step", async () => {
  const text = "intros\n{ ; split n as\n  solve (split solve intros) }";
  assert.deepEqual(await tokens("beluga", text, "keyword.control"), ["intros", "split", "as", "solve"]);
});
