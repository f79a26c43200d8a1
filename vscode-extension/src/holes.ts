/** Moving between holes, and acting on one. The server computes every edit. */
import * as vscode from "vscode";
import {
  CodeActionRequest,
  CodeActionResolveRequest,
  ExecuteCommandRequest,
  type CodeAction,
  type Position,
} from "vscode-languageclient";
import type { LanguageClient } from "vscode-languageclient/node";
import { compare, inOrder, neighbour } from "./positions";
import type { Goal, Outcome, Target } from "./protocol";
import { holeName, type Output } from "./render";
import type { Server } from "./server";

export const HOLE_ACTIONS = ["fill", "give", "introduce", "refine", "search", "extract"] as const;
export type HoleAction = (typeof HOLE_ACTIONS)[number];

const CODE_ACTIONS = {
  fill: { kind: "refactor.rewrite.fill", otherwise: "The solution cannot be written in at" },
  introduce: { kind: "refactor.rewrite.introduce", otherwise: "There is nothing to introduce at" },
  refine: { kind: "refactor.rewrite.refine", otherwise: "No variable or constant fits" },
  extract: { kind: "refactor.extract.lemma", otherwise: "No lemma can be made of" },
};

export function isHoleAction(name: string): name is HoleAction {
  return HOLE_ACTIONS.some((action) => action === name);
}

export function reveal(editor: vscode.TextEditor, { line, character }: Position): void {
  editor.selection = new vscode.Selection(line, character, line, character);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

export function target(document: vscode.TextDocument, { line, character }: Position): Target {
  return { uri: document.uri.toString(), version: document.version, position: { line, character } };
}

/** Messages quote the user's text, in which a notification would otherwise see links. */
export function tell(message: string): void {
  void vscode.window.showInformationMessage(withoutLinks(message));
}

function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

function withoutIcons(label: string): string {
  return label.replaceAll("$(", "\\$(");
}

export class Holes {
  constructor(
    private readonly server: Server,
    private readonly show: (output: Output) => void,
  ) {}

  async move(editor: vscode.TextEditor, forward: boolean): Promise<void> {
    if (!this.connected()) return;
    const goals = await this.server.goals(editor.document);
    const goal = goals && neighbour(goals, editor.selection.active, forward);
    if (goal) reveal(editor, goal.range.start);
    else if (goals) vscode.window.setStatusBarMessage("No holes in this file", 3000);
  }

  /** Acts on the goal that the panel shows: the one under the cursor, or else its declaration's first. */
  async act(editor: vscode.TextEditor, action: HoleAction): Promise<void> {
    const client = this.connected();
    if (!client) return;
    const { document } = editor;
    const goals = await this.server.goals(document, editor.selection.active);
    const goal = goals?.[0];
    if (!goal) {
      if (goals) tell("There is no hole here. Write ? for a term that is missing.");
      return;
    }
    const where = target(document, goal.range.start);
    // With no solution to write in, Fill asks for a term.
    if (action === "give" || action === "search" || (action === "fill" && goal.solution === null)) {
      const applied = await (action === "search" ? this.search(where) : give(client, goal, where));
      if (applied) await this.advance(editor, where.position);
    } else {
      const start = await rewrite(client, document, goal, action);
      if (start) await this.advance(editor, start);
    }
  }

  async search(where: Target): Promise<boolean> {
    const outcome = await this.execute("Searching…", "mlctt.search", where);
    if (outcome && !outcome.applied) tell(outcome.message);
    return outcome?.applied ?? false;
  }

  async runQuery(where: Target): Promise<void> {
    const outcome = await this.execute("Running the query…", "mlctt.runQuery", where);
    if (outcome) this.show({ title: "Query", text: outcome.message });
  }

  /** Runs one of the server's commands, with progress. Undefined if the user cancels it. */
  private async execute(title: string, command: string, argument: Target): Promise<Outcome | undefined> {
    const client = this.connected();
    if (!client) return undefined;
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    return vscode.window.withProgress(options, async (_, token) => {
      try {
        const params = { command, arguments: [{ ...argument, quiet: true }] };
        return (await client.sendRequest(ExecuteCommandRequest.type, params, token)) as Outcome;
      } catch (error) {
        if (token.isCancellationRequested) return undefined;
        throw error;
      }
    });
  }

  private connected(): LanguageClient | undefined {
    if (!this.server.client) tell(this.server.problem ?? "The mlctt server is still starting.");
    return this.server.client;
  }

  /** After an edit at `start`, goes on to the next hole of the declaration there, unless the user has moved. */
  private async advance(editor: vscode.TextEditor, start: Position): Promise<void> {
    const { document, selection } = editor;
    const goals = inOrder((await this.server.goals(document, new vscode.Position(start.line, start.character))) ?? []);
    const next = goals.find(({ range }) => compare(range.start, start) >= 0) ?? goals[0];
    if (next && editor.selection.isEqual(selection)) reveal(editor, next.range.start);
  }
}

/** Asks for a term until one fits. One that does not stays in the box, with the reason. */
function give(client: LanguageClient, goal: Goal, where: Target): Promise<boolean> {
  const box = vscode.window.createInputBox();
  box.title = `Fill ${holeName(goal)} with a term`;
  box.placeholder = goal.type;
  box.ignoreFocusOut = true;
  return new Promise((resolve) => {
    box.onDidChangeValue(() => (box.validationMessage = undefined));
    box.onDidAccept(async () => {
      if (box.busy || !box.value.trim()) return;
      box.busy = true;
      const params = { command: "mlctt.give", arguments: [{ ...where, term: box.value, quiet: true }] };
      const outcome = (await client
        .sendRequest(ExecuteCommandRequest.type, params)
        .catch((error: unknown) => ({ applied: false, message: String(error) }))) as Outcome;
      box.busy = false;
      if (outcome.applied) {
        resolve(true);
        box.hide();
      } else {
        box.validationMessage = withoutLinks(outcome.message);
      }
    });
    box.onDidHide(() => {
      resolve(false);
      box.dispose();
    });
    box.show();
  });
}

/** Applies one of the server's code actions, and returns where its first edit starts. */
async function rewrite(
  client: LanguageClient,
  document: vscode.TextDocument,
  goal: Goal,
  name: keyof typeof CODE_ACTIONS,
): Promise<Position | false> {
  const { kind, otherwise } = CODE_ACTIONS[name];
  const { uri, version, position } = target(document, goal.range.start);
  const offered = await client.sendRequest(CodeActionRequest.type, {
    textDocument: { uri },
    range: { start: position, end: position },
    context: { diagnostics: [], only: [kind] },
  });
  const actions = (offered ?? []).filter((action): action is CodeAction => "kind" in action && action.kind === kind);
  if (actions.length === 0) {
    tell(`${otherwise} ${holeName(goal)}.`);
    return false;
  }
  const items = actions.map((action) => ({ label: withoutIcons(action.title), action }));
  const chosen =
    name === "refine" || items.length > 1
      ? await vscode.window.showQuickPick(items, { placeHolder: `⊢ ${goal.type}` })
      : items[0];
  if (!chosen) return false;
  const action = chosen.action.edit
    ? chosen.action
    : await client.sendRequest(CodeActionResolveRequest.type, chosen.action);
  const edit = await client.protocol2CodeConverter.asWorkspaceEdit(action.edit ?? {});
  if (document.version !== version) {
    tell("The text has changed since this action was offered.");
    return false;
  }
  return (await vscode.workspace.applyEdit(edit)) && (inOrder(edit.get(document.uri))[0]?.range.start ?? position);
}
