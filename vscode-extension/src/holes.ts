/** Moving between holes. */
import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";
import { compare, inOrder, neighbour } from "./positions";
import type { Server } from "./server";

export function reveal(editor: vscode.TextEditor, { line, character }: Position): void {
  editor.selection = new vscode.Selection(line, character, line, character);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

export async function moveToHole(server: Server, editor: vscode.TextEditor, forward: boolean): Promise<void> {
  if (!server.connected()) return;
  const goals = await server.list("goals", editor.document);
  const goal = goals && neighbour(goals, editor.selection.active, forward);
  if (goal) reveal(editor, goal.range.start);
  else if (goals) vscode.window.setStatusBarMessage("No holes in this file", 3000);
}

/** After an edit at `start`, goes on to the next hole there or in the `inserted` text, unless the user has moved. */
export async function advance(
  server: Server,
  editor: vscode.TextEditor,
  start: Position,
  inserted = "",
): Promise<void> {
  const { document, selection } = editor;
  const within = inserted.includes("?") ? undefined : new vscode.Position(start.line, start.character);
  const goals = inOrder((await server.list("goals", document, within)) ?? []);
  const next = goals.find(({ range }) => compare(range.start, start) >= 0) ?? goals[0];
  if (next && editor.selection.isEqual(selection)) reveal(editor, next.range.start);
}
