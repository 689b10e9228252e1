// Starts `oatc lsp`, which does nearly all the work, and adds the commands of the palette.

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient } from "vscode-languageclient/node";
import { locateOatc } from "./locate";
import { runFile } from "./run";
import { showBeside } from "./views";

interface Server {
  oatc: string;
  client: LanguageClient;
}

type Action = (server: Server, editor: vscode.TextEditor) => Promise<void>;

/** Each restart waits for the one before it. There is no server if oatc is missing. */
let running: Promise<Server | undefined> = Promise.resolve(undefined);

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    command("oat.run", ({ oatc, client }, editor) => runFile(oatc, client, editor.document)),
    command("oat.explain", atCursor("oatc.explain")),
    command("oat.showIr", atCursor("oatc.showIr")),
    vscode.commands.registerCommand("oat.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("oat.path")) void restart();
      else if (change.affectsConfiguration("oat")) void sendSettings();
    }),
  );
  void restart();
}

export async function deactivate(): Promise<void> {
  // A server that has crashed cannot be stopped, and need not be.
  await (await running)?.client.dispose().catch(() => undefined);
}

function restart(): Promise<Server | undefined> {
  running = deactivate().then(start);
  return running;
}

function settings(): object {
  const section = vscode.workspace.getConfiguration("oat");
  return { edition: section.get("edition"), boolOps: section.get("boolOps") };
}

async function sendSettings(): Promise<void> {
  const client = (await running)?.client;
  await client?.sendNotification("workspace/didChangeConfiguration", { settings: settings() });
}

async function start(): Promise<Server | undefined> {
  const oatc = await locateOatc();
  if (oatc === undefined) return undefined;
  const client = new LanguageClient(
    "oat",
    "Oat",
    { command: oatc, args: ["lsp"] },
    {
      documentSelector: [{ language: "oat" }, { pattern: "**/*.ll" }],
      initializationOptions: settings,
      middleware: { window: { showDocument: showBeside } },
    },
  );
  // The client shows its own message if it cannot start.
  return client.start().then(
    () => ({ oatc, client }),
    () => undefined,
  );
}

/** A command for the Oat file that has the focus. Its failure is shown as a message. */
function command(name: string, action: Action): vscode.Disposable {
  return vscode.commands.registerCommand(name, async () => {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.languageId !== "oat") return;
    const server = (await running) ?? (await restart());
    try {
      if (server) await action(server, editor);
    } catch (error) {
      void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
    }
  });
}

/** Has the server carry out one of its own commands. */
function atCursor(serverCommand: string): Action {
  return async ({ client }, editor) => {
    const convert = client.code2ProtocolConverter;
    const place = [convert.asUri(editor.document.uri), convert.asPosition(editor.selection.active)];
    await client.sendRequest(ExecuteCommandRequest.type, { command: serverCommand, arguments: place });
  };
}
