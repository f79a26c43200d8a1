/** The goal panel: a webview beside the editor. */
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import { isAction, type Actions } from "./actions";
import { tell } from "./dialogs";
import { reveal } from "./holes";
import type { Html } from "./html";
import type { FromPage, ToPage } from "./messages";
import { asText, render, renderNotice, renderPage, renderServerProblem, type Output, type View } from "./render";
import type { Server } from "./server";
import type { Tracker } from "./tracker";

const SIDE_BY_SIDE = { orientation: 0, groups: [{ size: 0.64 }, { size: 0.36 }] };

/** What the panel shows, and the text that it is about. */
interface Snapshot {
  view: View;
  document: vscode.TextDocument;
  version: number;
}

export class GoalPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private snapshot: Snapshot | undefined;
  /** Shown until the text that it is about changes. */
  private output: (Output & Omit<Snapshot, "view">) | undefined;
  private paused = false;
  private mayAutoOpen = true;
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
    private readonly tracker: Tracker,
    private readonly actions: Actions,
  ) {
    this.subscription = tracker.onDidChange(() => this.update());
  }

  toggle(): void {
    if (this.panel?.visible) this.panel.dispose();
    else this.open(false);
  }

  open(focus: boolean): void {
    this.mayAutoOpen = false;
    if (this.panel) {
      this.panel.reveal(undefined, !focus);
      return;
    }
    const folders = ["dist", "media"].map((folder) => vscode.Uri.joinPath(this.root, folder));
    // Goals need less room than the source, but a layout of the user's own is left alone.
    if (vscode.window.tabGroups.all.length === 1) {
      void vscode.commands.executeCommand("vscode.setEditorLayout", SIDE_BY_SIDE);
    }
    const panel = vscode.window.createWebviewPanel(
      "mlctt.goals",
      "Goals",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !focus },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: folders },
    );
    const { webview } = (this.panel = panel);
    const address = (path: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.root, path)).toString();
    webview.html = renderPage(
      webview.cspSource,
      address("media/goals.css"),
      address("dist/webview.js"),
      randomUUID(),
    ).source;
    webview.onDidReceiveMessage((message: FromPage) =>
      this.receive(message).catch((error: unknown) => tell(String(error))),
    );
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.paused = false;
      this.tracker.showTerms(false);
    });
    this.tracker.showTerms(true);
  }

  showOutput(output: Output): void {
    const document = this.tracker.editor?.document;
    this.output = document && { ...output, document, version: document.version };
    this.open(false);
    this.update();
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private update(): void {
    if (this.mayAutoOpen && this.tracker.editor && vscode.workspace.getConfiguration("mlctt").get("goals.autoOpen")) {
      this.open(false);
    }
    if (!this.panel) return;
    if (!this.paused) this.snapshot = this.takeSnapshot();
    const stale = !this.paused && this.isStale();
    void this.panel.webview.postMessage({ html: this.content().source, stale } satisfies ToPage);
  }

  private isStale(): boolean {
    return this.snapshot?.version !== this.snapshot?.document.version;
  }

  private content(): Html {
    if (this.server.problem !== undefined) return renderServerProblem(this.server.problem, this.server.installable);
    if (!this.snapshot) return renderNotice("Open a .mlf, Twelf or Beluga file to see its goals.");
    const document = this.tracker.editor?.document;
    if (this.output?.document !== document || this.output?.version !== document?.version) this.output = undefined;
    return render({ ...this.snapshot.view, output: this.output, paused: this.paused });
  }

  private takeSnapshot(): Snapshot | undefined {
    const { editor, here, all, theorem, theorems, verifying } = this.tracker;
    if (!editor) return undefined;
    const { document } = editor;
    const view: View = {
      file: posix.basename(document.uri.path),
      notation: document.languageId,
      cursor: editor.selection.active,
      goal: here?.value.goals[0],
      state: here?.value.goals.filter(({ open }) => open),
      term: here?.value.term,
      goals: all?.value,
      theorem,
      theorems,
      verifying,
      problems: this.tracker.problems().map(({ severity, message, range }) => ({
        severity: severity === vscode.DiagnosticSeverity.Error ? "error" : "warning",
        message,
        range,
      })),
      paused: false,
    };
    return { view, document, version: here?.version ?? document.version };
  }

  private async receive({ command, line, character }: FromPage): Promise<void> {
    const goal = this.snapshot?.view.goal;
    if (command === "ready" || command === "pause" || command === "dismiss") {
      if (command === "dismiss") this.output = undefined;
      if (command === "pause") this.paused = !this.paused;
      this.update();
    } else if (command === "restart" || command === "install") {
      await vscode.commands.executeCommand(`mlctt.server.${command}`);
    } else if (command === "output") {
      this.server.output.show();
    } else if (command === "leave") {
      await this.focusEditor();
    } else if (command === "reveal") {
      await this.focusEditor(new vscode.Position(line, character));
    } else if (command === "copy" && goal && this.snapshot) {
      await vscode.env.clipboard.writeText(asText(goal, this.snapshot.view));
    } else if (isAction(command) && this.snapshot) {
      if (this.isStale()) {
        tell("The text has changed since this goal was shown.");
        return;
      }
      const at = goal?.range.start ?? this.snapshot.view.cursor;
      const editor = await this.focusEditor(new vscode.Position(at.line, at.character));
      if (editor) await this.actions.run(editor, command);
    }
  }

  private async focusEditor(position?: vscode.Position): Promise<vscode.TextEditor | undefined> {
    if (!this.snapshot) return undefined;
    const viewColumn = this.tracker.editor?.viewColumn ?? vscode.ViewColumn.One;
    const editor = await vscode.window.showTextDocument(this.snapshot.document, { viewColumn });
    if (position) reveal(editor, position);
    return editor;
  }
}
