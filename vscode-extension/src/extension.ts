/** Puts the parts together. */
import * as vscode from "vscode";
import { ACTIONS, Actions, type Action } from "./actions";
import { correctLanguages, isSource } from "./documents";
import { moveToHole, reveal } from "./holes";
import { backslashWord, offerSymbols, pickSymbol } from "./input";
import { Installer } from "./installer";
import { GoalPanel } from "./panel";
import { ProgressGutter } from "./progress";
import type { Target } from "./protocol";
import { Server } from "./server";
import { showStatus } from "./status";
import { Storage } from "./storage";
import { Tracker } from "./tracker";

let stopServer: (() => Promise<void>) | undefined;

function editorCommand(name: string, run: (editor: vscode.TextEditor) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async () => {
    const editor = vscode.window.activeTextEditor;
    if (editor && isSource(editor.document)) await run(editor);
  });
}

export function activate({ extensionUri, globalStorageUri, subscriptions }: vscode.ExtensionContext): void {
  const storage = new Storage(globalStorageUri.fsPath, vscode.Uri.joinPath(extensionUri, "dist/server").fsPath);
  const server: Server = new Server(storage, {
    // From the light bulb or a code lens, a command has the same progress, Cancel button and view as from its key.
    executeCommand: (command, args, next): unknown => {
      const where = args[0] as Target;
      if (command !== "mlctt.showTheorem") return actions.perform(command, where) ?? next(command, args);
      if (vscode.window.activeTextEditor) reveal(vscode.window.activeTextEditor, where.position);
      panel.open(false);
      return undefined;
    },
    // No name in scope is wanted after a backslash.
    provideCompletionItem: (document, cursor, context, token, next) =>
      backslashWord(document, cursor) === undefined ? next(document, cursor, context, token) : [],
  });
  const installer = new Installer(storage, server);
  const actions: Actions = new Actions(server, (output) => panel.showOutput(output));
  const tracker = new Tracker(server);
  const panel = new GoalPanel(extensionUri, server, tracker, actions);
  const progress = new ProgressGutter(extensionUri, server);
  subscriptions.push(
    installer,
    panel,
    progress,
    tracker,
    server,
    showStatus(server, tracker, progress),
    correctLanguages(),
    offerSymbols(),
    vscode.commands.registerCommand("mlctt.goals.toggle", () => panel.toggle()),
    vscode.commands.registerCommand("mlctt.goals.focus", () => panel.open(true)),
    vscode.commands.registerCommand("mlctt.server.install", () => installer.install()),
    vscode.commands.registerCommand("mlctt.server.restart", () => server.restart()),
    vscode.commands.registerCommand("mlctt.server.showOutput", () => server.output.show()),
    editorCommand("mlctt.hole.next", (editor) => moveToHole(server, editor, true)),
    editorCommand("mlctt.hole.previous", (editor) => moveToHole(server, editor, false)),
    ...Object.entries(ACTIONS).map(([action, name]) =>
      editorCommand(name, (editor) => actions.run(editor, action as Action)),
    ),
    editorCommand("mlctt.symbol.insert", pickSymbol),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("mlctt.server.path")) void server.restart();
      else if (event.affectsConfiguration("mlctt")) void server.sendSettings();
    }),
  );
  stopServer = () => server.stop();
  void server.restart();
  storage.removeOld().catch((error: unknown) => server.output.warn(`Removing old servers: ${String(error)}`));
}

export async function deactivate(): Promise<void> {
  await stopServer?.();
}
