import assert from "node:assert/strict";
import { test } from "node:test";
import type { Goal, Theorem } from "../src/protocol";
import { asText, asVariable, render, type View } from "../src/render";

const range = { start: { line: 3, character: 4 }, end: { line: 3, character: 9 } };
const goal: Goal = {
  name: "rest",
  level: 2,
  type: "nd (p x y)",
  declaration: "both",
  range,
  context: [
    { name: "F", level: 1, type: "(nd (p y x))[x : i, y : i]" },
    { name: "x", level: 0, type: "i" },
    { name: "y", level: 0, type: "i" },
  ],
  hidden: [],
  constraints: [],
  solution: null,
};

const theorem: Theorem = { name: "trans", status: "proved", reason: "", trusts: [], missing: [], uri: "a", range };

function page(view: Partial<View>): string {
  return render({ file: "a.mlf", notation: "mlf", cursor: range.start, problems: [], paused: false, ...view }).source;
}

function text(view: Partial<View>): string {
  return page(view).replace(/<[^>]*>/g, "");
}

test("a goal is a variable with a contextual type", () => {
  assert.equal(asVariable(goal), "?rest^2 : (nd (p x y))[F^1 : (nd (p y x))[x : i, y : i], x : i, y : i]");
  assert.equal(asText(goal, { notation: "mlf" }), "F^1 : (nd (p y x))[x : i, y : i]\nx : i\ny : i\n⊢ nd (p x y)");
});

test("a value with holes shows all its open goals, and no action", () => {
  const first = { ...goal, name: "G", open: true, declaration: "v", context: [{ name: "u", level: 0, type: "nd p" }] };
  const state = [first, { ...first, name: "H", type: "nd q", context: [] }];
  const view = { notation: "beluga", goal: first, state };
  assert.match(text(view), /2 open goals in v\s*G\s*LF contextu : nd pgoalnd \(p x y\)H\s*goalnd q/);
  assert.doesNotMatch(page(view), /data-command="evaluate"/);
});

test("the context is grouped by level", () => {
  assert.match(text({ goal }), /level 1F : \(nd \(p y x\)\)\[x : i, y : i\]level 0x : iy : i\s*⊢nd \(p x y\)/);
});

test("hidden variables, equations and a solution are shown only when there are some", () => {
  const hidden = [{ name: "u", level: 0, type: "nd A", reason: "It is under a chop." }];
  const full = text({ goal: { ...goal, hidden, constraints: ["?Y[x] = y"], solution: "F[y, x]" } });
  for (const part of ["u : nd AIt is under a chop.", "Pending equations?Y[x] = y", "solvedF[y, x]", "with solution"]) {
    assert.ok(full.includes(part), part);
  }
  assert.doesNotMatch(text({ goal }), /Hidden|Pending|solved|solution/);
});

test("whatever a user wrote stays text", () => {
  const name = `<em title="'">&`;
  const entry = { name, level: 0, type: name, reason: `\`${name}\` ${name}` };
  const marked = { ...goal, ...entry, declaration: name, context: [entry], hidden: [entry], constraints: [name] };
  const problems = [{ severity: "error" as const, message: entry.reason, range }];
  const sources = [
    page({ file: name, goal: { ...marked, solution: name }, goals: [marked], problems }),
    page({ theorem: { ...theorem, reason: name } }),
    page({ term: name, output: { title: name, text: name } }),
    page({
      theorem: { ...theorem, name, reason: name, trusts: [name], missing: [name] },
      theorems: [{ ...theorem, name }],
    }),
    page({ goal: { ...marked, given: [entry] } }),
  ];
  for (const source of sources) {
    assert.ok(source.includes("&#60;em title=&#34;&#39;&#34;&#62;&#38;"));
    assert.ok(!source.includes("<em"));
  }
});

test("a file is called finished only once it is checked, with no goal and no error", () => {
  assert.match(text({ goals: [] }), /No goals and no errors/);
  assert.match(text({}), /Checking…/);
  assert.match(text({ goals: [goal] }), /No goal at the cursor/);
  assert.match(text({ goals: [], problems: [{ severity: "error", message: "m", range }] }), /No goal at the cursor/);
});

test("a long list is cut, and says so", () => {
  assert.match(text({ goals: Array<Goal>(250).fill(goal) }), /250 goals in this file[^]*and 50 more/);
});

test("a clause's goal has what is given apart from what is to be made, and folds the rest", () => {
  const source = page({ goal: { ...goal, given: goal.context.slice(0, 1) } });
  assert.match(source.replace(/<[^>]*>/g, ""), /givenF : .*also x, yx : iy : i\s*to makend \(p x y\)[^]*Add premise/);
  assert.match(source, /<details id="indices">/);
  assert.doesNotMatch(text({ goal }), /given|Add premise/);
});

test("a status is not shown while it may no longer hold", () => {
  assert.match(text({ theorem, theorems: [theorem] }), /proved[^]*proved/);
  assert.doesNotMatch(text({ theorem, theorems: [theorem], verifying: true }), /proved/);
});

test("a hole in a Twelf proof has no level to tell", () => {
  assert.match(text({ goal: { ...goal, given: [] } }), /level 2/);
  assert.doesNotMatch(text({ goal: { ...goal, given: [] }, notation: "twelf" }), /level/);
});

test("a theorem offers actions only while there is something to write", () => {
  assert.doesNotMatch(text({ theorem }), /Prove|Missing|trust/);
  assert.match(text({ theorem: { ...theorem, status: "trusted", trusts: ["a"] } }), /trans trusted\s*Taken on trusta/);
  const failed = text({ theorem: { ...theorem, status: "failed", missing: ["- : trans z ?out."] } });
  assert.match(failed, /Missing case- : trans z \?out\.\s*Add missing casesProve/);
});

test("a program's goal has Beluga's contexts, no levels, and no action that does not apply", () => {
  const context = [
    { name: "g", level: 1, type: "ctx" },
    { name: "d", level: null, type: "[g |- tm]" },
    { name: "x", level: 0, type: "tm" },
  ];
  const inBox = { ...goal, level: 1, type: "tm", context };
  // A Beluga project may list a file with Twelf's suffix.
  for (const notation of ["beluga", "twelf"]) {
    const shown = text({ notation, goal: inBox });
    assert.match(shown, /meta-contextg : ctxcomputation contextd : \[g \|- tm\]LF contextx : tm\s*goaltm/);
    assert.doesNotMatch(shown, /level|null|As a variable|Search|Fill/);
    assert.match(shown, /Split…Call…ProveIntroduceRefine…Extract/);
    assert.equal(asText(inBox, { notation }), "g : ctx\nd : [g |- tm]\nx : tm\n⊢ tm");
  }
  const failed = text({ notation: "beluga", theorem: { ...theorem, status: "failed", missing: ["[|- z]"] } });
  assert.match(failed, /trans failed\s*Missing case\[\|- z\]/);
  assert.match(failed, /Add missing casesProve/);
});
