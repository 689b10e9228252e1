// Opens what the server has written beside the source: a page in a web view, and IR as text.

import { basename } from "node:path";
import * as vscode from "vscode";
import type { ShowDocumentParams, ShowDocumentResult } from "vscode-languageclient/node";

/** A web view also works over a remote connection, where a browser could not reach the file. */
export async function showBeside(params: ShowDocumentParams): Promise<ShowDocumentResult> {
  const uri = vscode.Uri.parse(params.uri);
  const viewColumn = vscode.ViewColumn.Beside;
  if (params.external) {
    const title = `Explain ${basename(uri.path, ".html")}`;
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
    const panel = vscode.window.createWebviewPanel("oat.explanation", title, viewColumn, options);
    panel.webview.html = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
  } else {
    await vscode.window.showTextDocument(uri, { viewColumn });
  }
  return { success: true };
}
