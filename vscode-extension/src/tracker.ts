/** Follows the cursor and keeps what the server says about it, for the panel and the status bar. */
import * as vscode from "vscode";
import type { Hover } from "vscode-languageclient";
import { isSource } from "./documents";
import { inOrder } from "./positions";
import type { Goal, Theorem } from "./protocol";
import type { Server } from "./server";

const SETTLE_MS = 40;
/** For how long the old statuses stand while new ones are awaited, so that typing does not flicker. */
const OVERDUE_MS = 500;

/** Runs a task once its triggers pause, and cancels the run before it. */
class Latest implements vscode.Disposable {
  private timer: NodeJS.Timeout | undefined;
  private source: vscode.CancellationTokenSource | undefined;

  constructor(private readonly task: (token: vscode.CancellationToken) => Promise<void>) {}

  trigger(): void {
    this.dispose();
    const { token } = (this.source = new vscode.CancellationTokenSource());
    this.timer = setTimeout(() => void this.task(token), SETTLE_MS);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.source?.cancel();
  }
}

/** An answer, with the version of the document that it is about. */
interface Known<T> {
  version: number;
  value: T;
}

export class Tracker implements vscode.Disposable {
  /** The source editor that was active last. */
  editor: vscode.TextEditor | undefined;
  /** The goals of the declaration at the cursor, the one under it first; or else the type of the term there. */
  here: Known<{ goals: Goal[]; term?: string }> | undefined;
  all: Known<Goal[]> | undefined;
  /** The one that the declaration at the cursor belongs to. */
  theorem: Theorem | undefined;
  theorems: Theorem[] = [];
  /** Their statuses may no longer hold. */
  verifying = false;

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly cursorTask = new Latest((token) => this.fetchHere(token));
  private readonly fileTask = new Latest((token) => this.fetchAll(token));
  private readonly theoremTask = new Latest((token) => this.fetchTheorem(token));
  private readonly subscriptions: vscode.Disposable;
  private wantsTerms = false;
  private overdue: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const ours = (uri: vscode.Uri) => uri.toString() === this.editor?.document.uri.toString();
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      this.cursorTask,
      this.fileTask,
      this.theoremTask,
      server.onDidChange(() => this.refresh()),
      server.onDidChangeStatuses(() => this.refresh()),
      vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.follow()),
      // Also fired when a document's language changes.
      vscode.workspace.onDidOpenTextDocument(() => this.follow()),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor !== this.editor) return;
        this.cursorTask.trigger();
        this.theoremTask.trigger();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (ours(document.uri) && contentChanges.length > 0) this.refresh();
      }),
      // Every goal is a diagnostic too, so this notices goals that change with another file or a setting.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some(ours)) this.refresh();
      }),
    );
    this.follow();
  }

  /** The type of the term at the cursor costs a request, so it is fetched only while something shows it. */
  showTerms(wanted: boolean): void {
    this.wantsTerms = wanted;
    this.cursorTask.trigger();
  }

  /** The file's errors and warnings, in order. */
  problems(): vscode.Diagnostic[] {
    const diagnostics = this.editor ? vscode.languages.getDiagnostics(this.editor.document.uri) : [];
    return inOrder(diagnostics.filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning));
  }

  dispose(): void {
    clearTimeout(this.overdue);
    this.subscriptions.dispose();
  }

  private follow(): void {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const editor = [activeTextEditor, this.editor, ...visibleTextEditors].find(
      (candidate) => candidate && visibleTextEditors.includes(candidate) && isSource(candidate.document),
    );
    if (editor === this.editor) return;
    if (editor?.document !== this.editor?.document) this.forget();
    this.editor = editor;
    this.refresh();
  }

  private forget(): void {
    this.here = this.all = this.theorem = undefined;
    this.theorems = [];
  }

  private refresh(): void {
    if (!this.server.client) this.forget();
    this.overdue ??= setTimeout(() => {
      this.verifying = true;
      this.changed.fire();
    }, OVERDUE_MS);
    this.cursorTask.trigger();
    this.fileTask.trigger();
    this.theoremTask.trigger();
    this.changed.fire();
  }

  private async fetchHere(token: vscode.CancellationToken): Promise<void> {
    if (!this.editor) return;
    const { document, selection } = this.editor;
    const goals = await this.server.list("goals", document, selection.active, token);
    if (!goals) return;
    const term =
      this.wantsTerms && goals.length === 0 ? await this.termAt(document, selection.active, token) : undefined;
    if (token.isCancellationRequested) return;
    this.here = { version: document.version, value: { goals, term } };
    this.changed.fire();
  }

  private async fetchAll(token: vscode.CancellationToken): Promise<void> {
    if (!this.editor) return;
    const { document } = this.editor;
    const goals = await this.server.list("goals", document, undefined, token);
    const theorems = goals && (await this.server.list("theorems", document, undefined, token));
    if (!goals || token.isCancellationRequested) return;
    clearTimeout(this.overdue);
    this.overdue = undefined;
    this.verifying = false;
    this.theorems = theorems ?? [];
    this.all = { version: document.version, value: inOrder(goals) };
    this.changed.fire();
  }

  /** Apart from the goals at the cursor, which need not wait for the metatheory. */
  private async fetchTheorem(token: vscode.CancellationToken): Promise<void> {
    if (!this.editor) return;
    const theorems = await this.server.list("theorems", this.editor.document, this.editor.selection.active, token);
    if (!theorems || token.isCancellationRequested) return;
    this.theorem = theorems[0];
    this.changed.fire();
  }

  /** The first code block of the hover. */
  private async termAt(
    document: vscode.TextDocument,
    { line, character }: vscode.Position,
    token: vscode.CancellationToken,
  ): Promise<string | undefined> {
    const params = { textDocument: { uri: document.uri.toString() }, position: { line, character } };
    const contents = (await this.server.ask<Hover>("textDocument/hover", params, token))?.contents;
    const markdown = typeof contents === "object" && "value" in contents ? contents.value : "";
    return /^(`{3,}).*\n([^]*?)\n\1$/m.exec(markdown)?.[2];
  }
}
