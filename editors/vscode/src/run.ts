// Runs a file with `oatc run`, in the terminal panel.

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

interface Dialect {
  edition: string;
  boolOps: string;
}

export async function runFile(
  oatc: string,
  client: LanguageClient,
  document: vscode.TextDocument,
): Promise<void> {
  if (document.uri.scheme !== "file") throw new Error("Save this file first, so that oatc can run it.");
  if (!vscode.workspace.isTrusted) throw new Error("Trust this folder first, to run its programs.");
  if (document.isDirty && !(await document.save())) return;

  // The file runs in the edition in which the server checks it.
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const dialect = await client.sendRequest<Dialect | null>("oatc/dialect", { textDocument });
  const flags = dialect ? [`--std=${dialect.edition}`, `--bool-ops=${dialect.boolOps}`] : [];

  // No shell sees the file's name. VS Code itself would expand `${...}` in it.
  const file = document.uri.fsPath;
  if (file.includes("${")) throw new Error("VS Code cannot run a file that has ${ in its path.");
  const words = ["run", ...flags, `./${basename(file)}`];
  const execution = new vscode.ProcessExecution(oatc, words, { cwd: dirname(file) });
  const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "oat", file }, scope, basename(file), "oat", execution);
  task.presentationOptions = { clear: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
