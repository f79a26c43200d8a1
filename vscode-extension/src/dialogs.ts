/** Telling and asking the user. The text is often the user's own, in which VS Code would see links and icons. */
import * as vscode from "vscode";

export function tell(message: string): void {
  void vscode.window.showInformationMessage(withoutLinks(message));
}

export async function pick<T>(items: readonly T[], title: (item: T) => string, hint?: string): Promise<T | undefined> {
  const entries = items.map((item) => ({ label: title(item).replaceAll("$(", "\\$("), item }));
  return (await vscode.window.showQuickPick(entries, { placeHolder: hint }))?.item;
}

/** Asks for a term until `attempt` has no complaint. A term that it refuses stays in the box, with the reason. */
export function askForTerm(
  title: string,
  hint: string,
  attempt: (term: string) => Promise<string | undefined>,
): Promise<boolean> {
  const box = vscode.window.createInputBox();
  box.title = title;
  box.placeholder = hint;
  box.ignoreFocusOut = true;
  return new Promise((resolve) => {
    box.onDidChangeValue(() => (box.validationMessage = undefined));
    box.onDidAccept(async () => {
      if (box.busy || !box.value.trim()) return;
      box.busy = true;
      const complaint = await attempt(box.value).catch((error: unknown) => String(error));
      box.busy = false;
      if (complaint === undefined) {
        resolve(true);
        box.hide();
      } else {
        box.validationMessage = withoutLinks(complaint);
      }
    });
    box.onDidHide(() => {
      resolve(false);
      box.dispose();
    });
    box.show();
  });
}

function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}
