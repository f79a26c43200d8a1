/** Typing symbols in `.mlf` and `.bel` files. */
import * as vscode from "vscode";
import { matching, spellings, SYMBOLS, typedAfterBackslash } from "./abbreviations";

const LANGUAGES = ["mlf", "beluga"];

/** The word that follows a backslash up to the cursor: a new variable, or an abbreviation. */
export function backslashWord(document: vscode.TextDocument, cursor: vscode.Position): string | undefined {
  if (!LANGUAGES.includes(document.languageId)) return undefined;
  return typedAfterBackslash(document.lineAt(cursor).text.slice(0, cursor.character));
}

function provideCompletionItems(document: vscode.TextDocument, cursor: vscode.Position): vscode.CompletionItem[] {
  const typed = backslashWord(document, cursor) ?? "";
  return matching(typed).map(([name, symbol]) => {
    const label = { label: `\\${name}`, detail: `  ${symbol}` };
    const item = new vscode.CompletionItem(label, vscode.CompletionItemKind.Operator);
    item.insertText = symbol;
    item.range = new vscode.Range(cursor.translate(0, -typed.length - 1), cursor);
    return item;
  });
}

function provideHover(document: vscode.TextDocument, position: vscode.Position): vscode.Hover | undefined {
  const symbol = document.lineAt(position).text.charAt(position.character);
  const names = spellings(symbol).map((name) => `\`${name}\``);
  return names.length > 0 ? new vscode.Hover(`Type ${symbol} as ${names.join(" or ")}`) : undefined;
}

export function offerSymbols(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerCompletionItemProvider(LANGUAGES, { provideCompletionItems }, "^", ">"),
    vscode.languages.registerHoverProvider(LANGUAGES, { provideHover }),
  );
}

export async function pickSymbol(editor: vscode.TextEditor): Promise<void> {
  const symbols = [...new Set(SYMBOLS.map(([, symbol]) => symbol))];
  const items = symbols.map((symbol) => ({ label: symbol, description: spellings(symbol).join("  ") }));
  const chosen = await vscode.window.showQuickPick(items, { matchOnDescription: true });
  if (chosen) await editor.insertSnippet(new vscode.SnippetString().appendText(chosen.label));
}
