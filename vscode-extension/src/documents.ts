/** Which documents are the server's. */
import * as vscode from "vscode";
import { isElfBinary, isProjectList } from "./sniff";

const SCHEMES = ["file", "untitled"];
const NOTATIONS = ["mlf", "twelf", "beluga"];
const SNIFFED_LINES = 200;

export const SELECTOR = [...NOTATIONS, "twelf-config"].flatMap((language) =>
  SCHEMES.map((scheme) => ({ language, scheme })),
);

function beginning(document: vscode.TextDocument, lines: number): string {
  return document.getText(new vscode.Range(0, 0, lines, 0));
}

export function isBinary(document: vscode.TextDocument): boolean {
  return isElfBinary(beginning(document, 1));
}

export function isSource(document: vscode.TextDocument): boolean {
  return NOTATIONS.includes(document.languageId) && SCHEMES.includes(document.uri.scheme) && !isBinary(document);
}

/** Corrects a document's language by its content: once, so that the user has the last word. */
export function correctLanguages(): vscode.Disposable {
  const seen = new WeakSet<vscode.TextDocument>();
  const correct = (document: vscode.TextDocument) => {
    if (seen.has(document)) return;
    seen.add(document);
    if (document.languageId === "twelf" && isBinary(document)) {
      void vscode.languages.setTextDocumentLanguage(document, "plaintext");
    } else if (document.fileName.endsWith(".cfg") && isProjectList(beginning(document, SNIFFED_LINES))) {
      void vscode.languages.setTextDocumentLanguage(document, "twelf-config");
    }
  };
  vscode.workspace.textDocuments.forEach(correct);
  return vscode.workspace.onDidOpenTextDocument(correct);
}
