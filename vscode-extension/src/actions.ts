/** Acting on the hole, clause or theorem that the panel shows. The server computes every edit. */
import * as vscode from "vscode";
import { CodeActionRequest, ExecuteCommandRequest, type CodeAction, type Position } from "vscode-languageclient";
import type { LanguageClient } from "vscode-languageclient/node";
import { askForTerm, pick, tell } from "./dialogs";
import { advance } from "./holes";
import { inOrder } from "./positions";
import type { Evaluation, Goal, Outcome, Target } from "./protocol";
import { applies, holeName, type Output } from "./render";
import type { Server } from "./server";

/** With their commands. */
export const ACTIONS = {
  fill: "mlctt.hole.fill",
  give: "mlctt.hole.give",
  introduce: "mlctt.hole.introduce",
  refine: "mlctt.hole.refine",
  search: "mlctt.hole.search",
  extract: "mlctt.hole.extract",
  split: "mlctt.clause.split",
  premise: "mlctt.clause.premise",
  cases: "mlctt.theorem.cases",
  prove: "mlctt.theorem.prove",
  evaluate: "mlctt.term.evaluate",
  query: "mlctt.query.run",
};
export type Action = keyof typeof ACTIONS;

/** A code action, which is asked for `at` the first of these places that has it. */
interface Offer {
  kind: string;
  at: ("cursor" | "hole" | "theorem")[];
  none: string;
  /** Even a single choice is shown before it is taken. */
  picks?: boolean;
}

const OFFERS = {
  fill: { kind: "refactor.rewrite.fill", at: ["hole"], none: "The solution cannot be written in here." },
  introduce: { kind: "refactor.rewrite.introduce", at: ["hole"], none: "There is nothing to introduce here." },
  refine: { kind: "refactor.rewrite.refine", at: ["hole"], none: "No variable or constant fits.", picks: true },
  extract: { kind: "refactor.extract.lemma", at: ["hole"], none: "No lemma can be made of this hole." },
  premise: { kind: "refactor.rewrite.premise", at: ["hole"], none: "No call can be made here.", picks: true },
  split: { kind: "refactor.rewrite.split", at: ["cursor", "hole"], none: "There is no input to split here." },
  cases: { kind: "quickfix.cases", at: ["theorem"], none: "No missing case was found." },
  prove: { kind: "refactor.rewrite.prove", at: ["hole", "theorem"], none: "There is nothing to prove here." },
} satisfies Record<string, Offer>;
const NO_HOLE = "There is no hole here. Write ? for a term that is missing.";
const NO_THEOREM = "There is no theorem here. A theorem is a type family with %total, or a function with / total /.";

export function isAction(name: string): name is Action {
  return Object.hasOwn(ACTIONS, name);
}

function target(document: vscode.TextDocument, { line, character }: Position): Target {
  return { uri: document.uri.toString(), version: document.version, position: { line, character } };
}

function send(client: LanguageClient, command: string, argument: object, token?: vscode.CancellationToken) {
  const params = { command, arguments: [{ ...argument, quiet: true }] };
  return client.sendRequest(ExecuteCommandRequest.type, params, token) as Promise<Outcome>;
}

/** Undefined if the user cancels it. */
async function withProgress(client: LanguageClient, title: string, command: string, argument: object) {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, (_, token) =>
    send(client, command, argument, token).catch((error: unknown) => {
      if (token.isCancellationRequested) return undefined;
      throw error;
    }),
  );
}

export class Actions {
  constructor(
    private readonly server: Server,
    private readonly show: (output: Output) => void,
  ) {}

  /** The goal is the one under the cursor, or else its declaration's first. */
  async run(editor: vscode.TextEditor, action: Action): Promise<void> {
    const client = this.server.connected();
    if (!client) return;
    const { document, selection } = editor;
    if (!applies(action, document.languageId === "beluga")) {
      tell("This command does not apply to Beluga files.");
      return;
    }
    if (action === "query") return this.runQuery(client, target(document, selection.active));
    const goals = await this.server.list("goals", document, selection.active);
    if (!goals) return;
    const [goal] = goals;
    const where = target(document, goal?.range.start ?? selection.active);
    if (action === "evaluate") return this.evaluate(client, where);
    // With no solution to write in, Fill asks for a term.
    if (action !== "give" && action !== "search" && (action !== "fill" || goal?.solution !== null)) {
      return this.rewrite(client, editor, OFFERS[action], goal);
    }
    if (!goal) {
      tell(NO_HOLE);
      return;
    }
    const applied = await (action === "search" ? search(client, where) : give(client, goal, where));
    if (applied) await advance(this.server, editor, where.position);
  }

  /** Runs a command of the server's that may take long, or shows why an action declines. Undefined for any other. */
  perform(command: string, where: Target): Promise<unknown> | undefined {
    const { client } = this.server;
    if (command === "mlctt.explain") {
      tell(where.term ?? "");
      return Promise.resolve();
    }
    if (client && command === "mlctt.search") return search(client, where);
    if (client && command === "mlctt.prove") return this.prove(client, where);
    return client && command === "mlctt.runQuery" ? this.runQuery(client, where) : undefined;
  }

  private async runQuery(client: LanguageClient, where: Target): Promise<void> {
    const outcome = await withProgress(client, "Running the query…", "mlctt.runQuery", where);
    if (outcome) this.show({ title: "Query", text: outcome.message });
  }

  private async prove(client: LanguageClient, where: Target): Promise<void> {
    const outcome = await withProgress(client, "Proving…", "mlctt.prove", where);
    if (outcome) this.show({ title: "Prove", text: outcome.message });
  }

  private async evaluate(client: LanguageClient, { uri, position }: Target): Promise<void> {
    await askForTerm("Evaluate a term", "Its type and normal form go to the goal panel", async (term) => {
      const params = { textDocument: { uri }, position, term };
      const { type, normal, error } = await client.sendRequest<Evaluation>("mlctt/evaluate", params);
      if (error === null) this.show({ title: term, text: `: ${type ?? "_"}${normal === null ? "" : `\n= ${normal}`}` });
      return error ?? undefined;
    });
  }

  private async rewrite(client: LanguageClient, editor: vscode.TextEditor, offer: Offer, goal?: Goal): Promise<void> {
    const { document } = editor;
    const { version } = document;
    const actions = await this.offered(client, editor, offer, goal);
    const isChoice = actions.length > (offer.picks ? 0 : 1);
    const action = isChoice ? await pick(actions, ({ title }) => title, goal && `⊢ ${goal.type}`) : actions[0];
    if (action?.command) await this.perform(action.command.command, action.command.arguments?.[0] as Target);
    if (!action?.edit) return;
    const edit = await client.protocol2CodeConverter.asWorkspaceEdit(action.edit);
    if (document.version !== version) {
      tell("The text has changed since this action was offered.");
      return;
    }
    const [first] = inOrder(edit.get(document.uri));
    if ((await vscode.workspace.applyEdit(edit)) && first)
      await advance(this.server, editor, first.range.start, first.newText);
  }

  /** If there are none, it tells the user why. */
  private async offered(
    client: LanguageClient,
    editor: vscode.TextEditor,
    offer: Offer,
    goal?: Goal,
  ): Promise<CodeAction[]> {
    const { document, selection } = editor;
    let complaint: string | undefined;
    for (const sort of offer.at) {
      const [theorem] =
        sort === "theorem" ? ((await this.server.list("theorems", document, selection.active)) ?? []) : [];
      const start = { cursor: selection.active, hole: goal?.range.start, theorem: theorem?.range.start }[sort];
      if (!start) continue;
      const { uri, position } = target(document, start);
      const found = await client.sendRequest(CodeActionRequest.type, {
        textDocument: { uri: theorem?.uri ?? uri },
        range: { start: position, end: position },
        context: { diagnostics: [], only: [offer.kind] },
      });
      if (found?.length) return found as CodeAction[];
      // Its cases may not have been looked at, as when a constructor is broken.
      const isOpen = theorem?.status === "incomplete" || theorem?.status === "failed";
      complaint = isOpen ? `${offer.none} The theorem's status is ${theorem.status}: ${theorem.reason}.` : offer.none;
    }
    tell(complaint ?? (offer.at.includes("theorem") ? NO_THEOREM : NO_HOLE));
    return [];
  }
}

function give(client: LanguageClient, goal: Goal, where: Target): Promise<boolean> {
  return askForTerm(`Fill ${holeName(goal)} with a term`, goal.type, async (term) => {
    const { applied, message } = await send(client, "mlctt.give", { ...where, term });
    return applied ? undefined : message;
  });
}

async function search(client: LanguageClient, where: Target): Promise<boolean> {
  let outcome = await withProgress(client, "Searching…", "mlctt.search", { ...where, choose: true });
  if (outcome?.answers?.length) {
    const term = await pick(outcome.answers, String, "Several terms fit");
    outcome = term === undefined ? undefined : await send(client, "mlctt.give", { ...where, term });
  }
  if (outcome && !outcome.applied) tell(outcome.message);
  return outcome?.applied ?? false;
}
