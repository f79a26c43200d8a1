/** The goal panel's content, from plain data. Each control has a `data-key`, by which it keeps the focus. */
import type { Position, Range } from "vscode-languageclient";
import { html, type Html } from "./html";
import { compare, touches } from "./positions";
import type { Assumption, Goal, Theorem } from "./protocol";

export interface Problem {
  severity: "error" | "warning";
  message: string;
  range: Range;
}

/** An answer that may be too long for a notification. */
export interface Output {
  title: string;
  text: string;
}

export interface View {
  file: string;
  /** The document's language: `mlf`, `twelf` or `beluga`. */
  notation: string;
  cursor: Position;
  /** The goal that the actions apply to. */
  goal?: Goal;
  /** The open goals of the value at the cursor, which are shown in place of `goal`. */
  state?: Goal[];
  /** The term at the cursor with its type, if there is no goal. */
  term?: string;
  /** Undefined until the file has been checked. */
  goals?: Goal[];
  /** The one that the declaration at the cursor belongs to. */
  theorem?: Theorem;
  theorems?: Theorem[];
  /** Their statuses may no longer hold, and are not shown. */
  verifying?: boolean;
  problems: Problem[];
  output?: Output;
  paused: boolean;
}

const LISTED = 200;
const ACTIONS = [
  ["give", "Fill…", "Try a term of your own"],
  ["introduce", "Introduce", "Introduce the variables that the goal asks for"],
  ["refine", "Refine…", "Apply a variable or constant that fits"],
  ["search", "Search", "Search for a term"],
  ["extract", "Extract", "Make the hole a lemma of its own"],
  ["evaluate", "Evaluate…", "Show the type and normal form of a term"],
] as const;
const CLAUSE_ACTIONS = [
  ["split", "Split…", "Divide the clause into the cases of an input"],
  ["premise", "Add premise…", "Call the induction hypothesis or a lemma"],
  ["prove", "Prove", "Complete the clause"],
] as const;

const PROGRAM_ACTIONS = [
  ["split", "Split…", "Take a variable or the result of a call apart"],
  ["premise", "Call…", "Call the induction hypothesis or a lemma"],
  ["prove", "Prove", "Write the program for this goal"],
] as const;

/** The server has these only for `.mlf` and Twelf. */
const NOT_FOR_BELUGA = ["fill", "give", "search"];

export function applies(action: string, beluga: boolean): boolean {
  return !beluga || !NOT_FOR_BELUGA.includes(action);
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function holeName({ name }: Goal): string {
  return name === "_" || name.startsWith("?") ? name : `?${name}`;
}

function binding({ name, level, type }: Assumption): string {
  return `${name}${level ? `^${level}` : ""} : ${type}`;
}

/** The hole as a variable of the theory: `?h^n : A[Ψ]`. */
export function asVariable(goal: Goal): string {
  const type = /\s/.test(goal.type) ? `(${goal.type})` : goal.type;
  return `${holeName(goal)}^${goal.level} : ${type}[${goal.context.map(binding).join(", ")}]`;
}

/** Also in a file with Twelf's suffix, which a Beluga project may list. */
function isBeluga(goal: Goal, { notation }: Pick<View, "notation">): boolean {
  return notation === "beluga" || [goal, ...goal.context].some(({ level }) => level === null);
}

export function asText(goal: Goal, view: Pick<View, "notation">): string {
  const entries = isBeluga(goal, view) ? goal.context.map((entry) => ({ ...entry, level: null })) : goal.context;
  return [...entries.map(binding), `⊢ ${goal.type}`].join("\n");
}

function levelClass(level: number | null): string {
  return level === null ? "program" : `level${Math.min(level, 3)}`;
}

/** Printed text, with the goal's variables in their levels' colours. */
function term(text: string, goal?: Goal): Html {
  const levels = new Map(goal && [...goal.hidden, ...goal.context].map(({ name, level }) => [name, level]));
  if (goal) levels.set(holeName(goal), goal.level);
  const pieces = text.split(/([\s:.,()[\]{}^→←\\λΠ⁰¹²³⁴-⁹]+)/).map((piece) => {
    const level = levels.get(piece);
    return level === undefined ? piece : html`<span class="${levelClass(level)}">${piece}</span>`;
  });
  return html`<code>${pieces}</code>`;
}

function button(command: string, label: string, title: string, style = ""): Html {
  return html`<button class="${style}" data-key="${command}" data-command="${command}" title="${title}">${label}</button>`;
}

function link(key: string, { start }: Range, content: Html, current = false): Html {
  return html`<a href="#" data-key="${key}" data-command="reveal" data-line="${start.line}" data-character="${start.character}" aria-current="${String(current)}">${content}<span class="line">line ${start.line + 1}</span></a>`;
}

function section(id: string, title: string, content: Html): Html {
  return html`<details id="${id}" open><summary data-key="${id}">${title}</summary>${content}</details>`;
}

function assumption({ name, level, type }: Assumption, goal: Goal): Html {
  return html`<div class="entry"><code class="name ${levelClass(level)}">${name}</code><code class="colon"> : </code>${term(type, goal)}</div>`;
}

/** Beluga's names for the parts of a context. */
function partName(level: number | null): string {
  return level === null ? "computation context" : level > 0 ? "meta-context" : "LF context";
}

function context(goal: Goal, beluga: boolean): Html[] {
  const levels = [...new Set(goal.context.map(({ level }) => level))];
  return levels.map((level) => {
    const entries = goal.context.filter((entry) => entry.level === level).map((entry) => assumption(entry, goal));
    const label = beluga ? partName(level) : `level ${level}`;
    return html`<div class="group${beluga && " stacked"}" role="group" aria-label="${label}" data-level="${String(level)}"><span class="label ${levelClass(level)}">${label}</span><div>${entries}</div></div>`;
  });
}

/** A clause's other variables are mostly indices of what is given, so they are folded away. */
function given(goal: Goal, entries: Assumption[]): Html {
  const others = goal.context.filter(({ name }) => !entries.some((entry) => entry.name === name));
  const folded = html`<details id="indices"><summary data-key="indices">also ${term(others.map(({ name }) => name).join(", "), goal)}</summary>${others.map((entry) => assumption(entry, goal))}</details>`;
  return html`<div class="group given" role="group" aria-label="Given"><span class="label">given</span><div>${entries.map((entry) => assumption(entry, goal))}${entries.length === 0 && html`<span class="note">nothing</span>`}${others.length > 0 && folded}</div></div>`;
}

function hidden(goal: Goal): Html {
  const reasons = [...new Set(goal.hidden.map(({ reason }) => reason))];
  const groups = reasons.map((reason) => {
    const entries = goal.hidden.filter((entry) => entry.reason === reason).map((entry) => assumption(entry, goal));
    return html`${entries}<p class="note">${prose(reason)}</p>`;
  });
  return section("hidden", "Hidden by a chop", html`${groups}`);
}

/** A message of the server's, whose `quoted` parts are code. */
function prose(text: string): Html {
  return html`${text.split(/`([^`\n]+)`/).map((piece, index) => (index % 2 ? html`<code>${piece}</code>` : piece))}`;
}

function goalCard(goal: Goal, view: View): Html {
  const fill =
    goal.solution !== null &&
    applies("fill", isBeluga(goal, view)) &&
    button("fill", "Fill with solution", "Write in the solution", "primary");
  const later = (goal.wanted ?? [])
    .filter(({ name }) => name !== goal.name)
    .map(({ type }) => html`<div class="entry">${term(type, goal)}</div>`);
  const equations = goal.constraints.map((equation) => html`<div class="entry">${term(equation, goal)}</div>`);
  const beluga = isBeluga(goal, view);
  // Every hole in a Twelf proof has the same level, and Beluga's notation has none.
  const hasLevel = !beluga && !(view.notation === "twelf" && goal.given);
  const level = hasLevel && html`<span class="badge ${levelClass(goal.level)}">level ${String(goal.level)}</span>`;
  // In Beluga the turnstile belongs to a box.
  const label = goal.given ? "to make" : beluga && "goal";
  const steps = beluga ? PROGRAM_ACTIONS : goal.given ? CLAUSE_ACTIONS : [];
  const actions = [...steps, ...ACTIONS].filter(([action]) => applies(action, beluga));
  return html`<section id="goal" aria-label="Goal">
      <h1><code class="${levelClass(goal.level)}">${holeName(goal)}</code> ${level} <span class="note">in ${view.theorem && goal.declaration === "-" ? `a case of ${view.theorem.name}` : goal.declaration}</span></h1>
      <div class="sequent">
        ${goal.given ? given(goal, goal.given) : context(goal, beluga)}
        <div class="group target${beluga && " stacked"}">${label ? html`<span class="label">${label}</span>` : html`<span class="label turnstile">⊢</span>`}${term(goal.type, goal)}</div>
        ${later.length > 0 && html`<div class="group later"><span class="label">and then</span><div>${later}</div></div>`}
        ${goal.solution !== null && html`<div class="group solution"><span class="label">solved</span>${term(goal.solution, goal)}</div>`}
      </div>
      <div class="actions" role="group" aria-label="Actions on the hole">${fill}${actions.map(([command, label, title]) => button(command, label, title))}</div>
    </section>
    ${goal.hidden.length > 0 && hidden(goal)}
    ${equations.length > 0 && section("equations", "Pending equations", html`${equations}`)}
    ${view.notation === "mlf" && !goal.given && section("variable", "As a variable", html`<div class="entry">${term(asVariable(goal), goal)}</div>`)}`;
}

function proofState(goals: Goal[]): Html {
  const sequents = goals.map(
    (goal) => html`<h2><code class="${levelClass(goal.level)}">${goal.name}</code></h2>
      <div class="sequent">${context(goal, true)}<div class="group target stacked"><span class="label">goal</span>${term(goal.type, goal)}</div></div>`,
  );
  return html`<section id="goal" aria-label="Proof state">
      <h1>${count(goals.length, "open goal")} <span class="note">in ${goals[0]?.declaration}</span></h1>
      ${sequents}
    </section>`;
}

function status({ status: word }: Theorem, { verifying }: View): Html {
  return verifying
    ? html`<span class="badge note">verifying…</span>`
    : html`<span class="badge ${word}">${word}</span>`;
}

function theoremCard(theorem: Theorem, view: View): Html {
  const { name, reason, trusts, missing } = theorem;
  const rows = (label: string, texts: string[]) =>
    texts.length > 0 &&
    html`<h2>${label}</h2><div class="sequent listing">${texts.map((text) => html`<div class="entry">${term(text)}</div>`)}</div>`;
  const cases = missing.length > 0 && button("cases", "Add missing cases", "Write each with a hole", "primary");
  const prove =
    !view.goal &&
    (missing.length > 0 || theorem.status === "incomplete") &&
    button("prove", "Prove", "Complete the theorem");
  return html`<section id="theorem" aria-label="Theorem">
      <h1><code>${name}</code> ${status(theorem, view)}</h1>
      ${reason !== "" && missing.length === 0 && html`<p class="note">${prose(reason)}</p>`}
      ${rows("Taken on trust", trusts)}
      ${rows(missing.length === 1 ? "Missing case" : "Missing cases", missing)}
      ${(cases || prove) && html`<div class="actions" role="group" aria-label="Actions on the theorem">${cases}${prove}</div>`}
    </section>`;
}

function theoremList(theorems: Theorem[], view: View): Html {
  const current = view.theorem;
  const items = theorems.slice(0, LISTED).map((theorem, index) => {
    const content = html`<code class="brief">${theorem.name}</code>${status(theorem, view)}`;
    const isCurrent = current?.uri === theorem.uri && compare(theorem.range.start, current.range.start) === 0;
    return link(`theorem-${index}`, theorem.range, content, isCurrent);
  });
  return section("theorems", `${count(theorems.length, "theorem")} in this file`, list(items, theorems.length));
}

function list(items: Html[], total: number): Html {
  return html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>${total > items.length && html`<p class="note">and ${total - items.length} more</p>`}`;
}

function goalList(goals: Goal[], current?: Goal): Html {
  const items = goals.slice(0, LISTED).map((goal, index) => {
    const content = html`<code class="name ${levelClass(goal.level)}">${holeName(goal)}</code><code class="brief"><span class="colon">:</span> ${goal.type}</code>${goal.solution !== null && html`<span class="solved">solved</span>`}`;
    return link(`goal-${index}`, goal.range, content, current && compare(goal.range.start, current.range.start) === 0);
  });
  return section("goals", `${count(goals.length, "goal")} in this file`, list(items, goals.length));
}

function problemList(problems: Problem[]): Html {
  const items = problems
    .slice(0, LISTED)
    .map(({ severity, message, range }, index) =>
      link(
        `problem-${index}`,
        range,
        html`<span class="${severity}">${severity}</span><span class="brief">${prose(message)}</span>`,
      ),
    );
  return section("problems", `${count(problems.length, "problem")} in this file`, list(items, problems.length));
}

function withoutGoal({ goals, problems, theorem, term: text }: View): Html {
  const finished = goals?.length === 0 && !problems.some(({ severity }) => severity === "error");
  const state = finished ? "No goals and no errors in this file." : goals ? "No goal at the cursor." : "Checking…";
  return html`${(finished || !theorem) && html`<p id="state" class="${finished ? "finished" : "note"}">${state}</p>`}
    ${text !== undefined && section("term", "At the cursor", html`<div class="entry">${term(text)}</div>`)}`;
}

export function render(view: View): Html {
  const { cursor, goal, goals, theorem, theorems = [], problems, output, paused } = view;
  const nearby = problems.filter(({ range }) => range.start.line === cursor.line || touches(range, cursor));
  return html`<header>
      <span class="place">${view.file}:${cursor.line + 1}:${cursor.character + 1}${paused && " (paused)"}</span>
      ${goal && button("copy", "Copy", "Copy the goal as text", "quiet")}
      ${button("pause", paused ? "Resume" : "Pause", "Whether the panel follows the cursor", "quiet")}
    </header>
    ${output && html`<section id="output"><header><h2 class="place">${output.title}</h2>${button("dismiss", "Close", "Close this answer", "quiet")}</header><pre>${output.text}</pre></section>`}
    ${nearby.map(({ severity, message }) => html`<pre class="message ${severity}">${prose(message)}</pre>`)}
    ${view.state?.length ? proofState(view.state) : goal && goalCard(goal, view)}
    ${theorem && theoremCard(theorem, view)}
    ${!goal && withoutGoal(view)}
    ${goals !== undefined && goals.length > 0 && goalList(goals, goal)}
    ${problems.length > 0 && problemList(problems)}
    ${theorems.length > 0 && theoremList(theorems, view)}`;
}

export function renderNotice(message: string): Html {
  return html`<p id="state" class="note">${message}</p>`;
}

export function renderServerProblem(problem: string, installable: boolean): Html {
  const install =
    installable && button("install", "Install Server", "Install it in the extension's storage", "primary");
  return html`<p id="state" class="message error">${prose(problem)}</p>
    <div class="actions">${install}${button("restart", "Restart Server", "Look for the server again", installable ? "" : "primary")}${button("output", "Show Output", "Show what the server has printed")}</div>`;
}

/** The page around the content. It may load our style sheet and our script, and nothing else. */
export function renderPage(origin: string, style: string, script: string, nonce: string): Html {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${origin}; script-src 'nonce-${nonce}'" />
        <link rel="stylesheet" href="${style}" />
        <title>Goals</title>
      </head>
      <body>
        <main></main>
        <script nonce="${nonce}" src="${script}"></script>
      </body>
    </html>`;
}
