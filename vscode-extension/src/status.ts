/** The status bar item: the file's goals, errors and theorems, or why there are none to count. */
import * as vscode from "vscode";
import type { ProgressGutter } from "./progress";
import { count } from "./render";
import type { Server } from "./server";
import type { Tracker } from "./tracker";

export function showStatus(server: Server, tracker: Tracker, progress: ProgressGutter): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "mlctt";
  const update = () => {
    const { editor, all, theorems, verifying } = tracker;
    if (!editor) {
      item.hide();
      return;
    }
    if (server.problem === undefined) {
      const errors = tracker.problems().filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error).length;
      const goals = all?.value.length ?? 0;
      const busy = !all || verifying || progress.isBusy(editor.document);
      const icon = busy ? "sync~spin" : errors > 0 ? "error" : goals > 0 ? "target" : "check";
      const proved = theorems.filter(({ status }) => status === "proved").length;
      const score = theorems.length === 0 ? "" : verifying ? ", verifying…" : `, ${proved}/${theorems.length} proved`;
      item.text = `$(${icon}) ${all ? `${count(goals, "goal")}, ${count(errors, "error")}${score}` : "Checking…"}`;
      item.tooltip = "mlctt: show or hide the goal panel";
      item.command = "mlctt.goals.toggle";
      item.backgroundColor = undefined;
    } else {
      item.text = "$(warning) mlctt: no server";
      item.tooltip = server.problem;
      item.command = "mlctt.server.restart";
      item.backgroundColor = new vscode.ThemeColor("statusBarItem.errorBackground");
    }
    item.show();
  };
  return vscode.Disposable.from(item, tracker.onDidChange(update), progress.onDidChange(update));
}
