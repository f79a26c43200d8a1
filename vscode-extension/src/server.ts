/** Starting, restarting and talking to `mlctt lsp`. */
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as vscode from "vscode";
import { CodeLensRefreshRequest, CodeLensRequest, type StaticFeature } from "vscode-languageclient";
import { LanguageClient, LSPErrorCodes, ResponseError, State, type Middleware } from "vscode-languageclient/node";
import { tell } from "./dialogs";
import { isBinary, SELECTOR } from "./documents";
import { locateServer, type Lookup } from "./locate";
import type { Lists, Progress } from "./protocol";
import type { Storage } from "./storage";

const REMEDIES = {
  "Install Server": ["mlctt.server.install"],
  "Update Server": ["mlctt.server.install"],
  "Restart Server": ["mlctt.server.restart"],
  "Open Setting": ["workbench.action.openSettings", "mlctt.server.path"],
} as const;

export class Server implements vscode.Disposable {
  readonly output = vscode.window.createOutputChannel("mlctt", { log: true });
  /** Set while the server is running. */
  client: LanguageClient | undefined;
  /** Why there is no server, unless one is running or starting. */
  problem: string | undefined;
  /** The problem is one that installing would solve. */
  installable = false;
  /** The server is the one that the extension installed. */
  usesOwn = false;

  private readonly changed = new vscode.EventEmitter<void>();
  private readonly progressed = new vscode.EventEmitter<Progress>();
  private readonly reverified = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  readonly onDidProgress = this.progressed.event;
  /** A status can change with another file, while no diagnostic of its own file does. */
  readonly onDidChangeStatuses = this.reverified.event;

  private started: LanguageClient | undefined;
  private transitions = Promise.resolve();

  constructor(
    private readonly storage: Storage,
    private readonly middleware: Middleware,
  ) {}

  /** Restarts take turns, so that there are never two servers. */
  restart(): Promise<void> {
    return (this.transitions = this.transitions.then(() => this.stop()).then(() => this.start()));
  }

  async stop(): Promise<void> {
    const client = this.started;
    this.started = undefined;
    this.update(undefined, undefined);
    await client?.dispose().catch((error: unknown) => this.output.warn(`Stopping the server: ${String(error)}`));
  }

  /** The client, or else tells the user why there is none. */
  connected(): LanguageClient | undefined {
    if (!this.client) tell(this.problem ?? "The mlctt server is still starting.");
    return this.client;
  }

  async sendSettings(): Promise<void> {
    await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: { mlctt: settings() } });
  }

  /**
   * The goals or the theorem of the declaration at `position`, or of the whole document.
   * Undefined if there is no server, or the answer is no longer about the document's text.
   */
  async list<What extends keyof Lists>(
    what: What,
    document: vscode.TextDocument,
    position?: vscode.Position,
    token?: vscode.CancellationToken,
  ): Promise<Lists[What] | undefined> {
    const { client } = this;
    if (!client) return undefined;
    const { version } = document;
    const params = {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
      position: position && client.code2ProtocolConverter.asPosition(position),
    };
    const answer = await this.ask<Lists & { version: number }>(`mlctt/${what}`, params, token);
    return answer?.version === version && document.version === version ? answer[what] : undefined;
  }

  /** A request that is sent again if an edit overtook it. Any other failure is only logged. */
  async ask<T>(method: string, params: object, token?: vscode.CancellationToken): Promise<T | undefined> {
    try {
      const request = token
        ? this.client?.sendRequest<T | null>(method, params, token)
        : this.client?.sendRequest<T | null>(method, params);
      return (await request) ?? undefined;
    } catch (error) {
      if (token?.isCancellationRequested) return undefined;
      if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified) {
        return this.ask(method, params, token);
      }
      this.output.warn(`${method}: ${String(error)}`);
      return undefined;
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.changed, this.progressed, this.reverified, this.output).dispose();
  }

  private async start(): Promise<void> {
    const own = this.storage.current();
    const found = lookUp(own?.path);
    this.installable = "problem" in found && found.installable;
    this.usesOwn = "path" in found && found.path === own?.path;
    if ("problem" in found) {
      this.update(undefined, found.problem);
      void offer(found.problem, found.installable ? "Install Server" : "Restart Server", "Open Setting");
      return;
    }
    if (this.usesOwn && own?.outdated)
      void offer("The mlctt server is not of this version of the extension.", "Update Server");
    if (this.usesOwn) this.storage.hold(found.path);
    this.output.info(`Starting ${found.path}`);
    const client = this.createClient(found.path);
    this.started = client;
    client.registerFeature(onLensRefresh(client, () => this.reverified.fire()));
    client.onNotification("mlctt/progress", (progress: Progress) => this.progressed.fire(progress));
    client.onDidChangeState(({ newState }) => {
      if (this.started !== client) return;
      if (newState === State.Running) this.update(client, undefined);
      else
        this.update(
          undefined,
          newState === State.Starting ? undefined : "The mlctt server has stopped. Its output says why.",
        );
    });
    await client
      .start()
      .catch((error: unknown) => this.update(undefined, `${found.path} did not start: ${String(error)}`));
  }

  private createClient(command: string): LanguageClient {
    return new LanguageClient(
      "mlctt",
      "mlctt",
      // Outside the workspace, so that Python can load nothing from there.
      { command, args: ["lsp"], options: { cwd: homedir() } },
      {
        documentSelector: SELECTOR,
        outputChannel: this.output,
        initializationOptions: settings,
        markdown: { isTrusted: false, supportHtml: false },
        middleware: {
          ...this.middleware,
          didOpen: (document, next) => (isBinary(document) ? Promise.resolve() : next(document)),
        },
      },
    );
  }

  private update(client: LanguageClient | undefined, problem: string | undefined): void {
    this.client = client;
    this.problem = problem;
    this.changed.fire();
  }
}

/** A request has one handler, so this does what the client's own would. As a feature, it outlives a crash. */
function onLensRefresh(client: LanguageClient, listener: () => void): StaticFeature {
  const refresh = () => {
    const lenses = client.getFeature(CodeLensRequest.method);
    const providers = new Set(vscode.workspace.textDocuments.map((document) => lenses.getProvider(document)));
    for (const provider of providers) provider?.onDidChangeCodeLensEmitter.fire();
    listener();
  };
  return {
    initialize: () => void client.onRequest(CodeLensRefreshRequest.type, refresh),
    fillClientCapabilities: () => undefined,
    getState: () => ({ kind: "static" }),
    clear: () => undefined,
  };
}

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("mlctt");
}

function lookUp(own: string | undefined): Lookup {
  const setting = vscode.workspace.getConfiguration("mlctt").inspect<string>("server.path");
  return locateServer({
    userSetting: setting?.globalValue,
    workspaceSetting: setting?.workspaceValue,
    trusted: vscode.workspace.isTrusted,
    folders: vscode.workspace.workspaceFolders?.map((folder) => folder.uri.fsPath) ?? [],
    variables: process.env,
    own,
    home: homedir(),
    windows: process.platform === "win32",
    isExecutable,
  });
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

async function offer(problem: string, ...remedies: (keyof typeof REMEDIES)[]): Promise<void> {
  const choice = await vscode.window.showWarningMessage(problem, ...remedies);
  if (!choice) return;
  const [command, ...args] = REMEDIES[choice];
  await vscode.commands.executeCommand(command, ...args);
}
