/** Installing the server that comes with the extension. Only a click or a command starts it. */
import * as vscode from "vscode";
import type { Server } from "./server";
import type { Storage } from "./storage";

export class Installer implements vscode.Disposable {
  private running: AbortController | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly server: Server,
  ) {}

  /** Compiling takes minutes, so the plain server comes first and works meanwhile. */
  async install(): Promise<void> {
    if (this.running) return;
    const controller = (this.running = new AbortController());
    try {
      if (!this.server.usesOwn || this.storage.current()?.outdated) await this.stage(false, controller);
      if (!this.server.usesOwn) {
        const other = "mlctt.server.path, a virtual environment or PATH names another, which is used instead";
        void vscode.window.showInformationMessage(`The server is installed, but ${other}.`);
      } else if (this.storage.current()?.compiled) {
        void vscode.window.showInformationMessage("The server is up to date.");
      } else {
        await this.stage(true, controller);
      }
    } catch (error) {
      if (!controller.signal.aborted) void this.explain(error instanceof Error ? error.message : String(error));
    } finally {
      this.running = undefined;
    }
  }

  dispose(): void {
    this.running?.abort();
  }

  private async stage(compile: boolean, controller: AbortController): Promise<void> {
    const title = compile ? "Compiling the mlctt server for speed" : "Installing the mlctt server";
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    const cause = await vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => controller.abort());
      return this.storage.install(compile, {
        signal: controller.signal,
        log: (line) => this.server.output.info(line),
        report: (message) => progress.report({ message }),
      });
    });
    if (cause === undefined) await this.server.restart();
    else void vscode.window.showInformationMessage(`The server works, but runs uncompiled and slower: ${cause}`);
  }

  private async explain(message: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(message, "Try Again", "Show Output");
    if (choice === "Try Again") await this.install();
    if (choice === "Show Output") this.server.output.show();
  }
}
