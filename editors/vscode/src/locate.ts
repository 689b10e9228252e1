// Finds the oatc program, and says what to do if there is none.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

/** The command that starts oatc. If there is none, the user is told. */
export async function locateOatc(): Promise<string | undefined> {
  const chosen = vscode.workspace.getConfiguration("oat").get<string>("path", "");
  // An editor that was started from an icon often lacks Cargo's folder in its PATH.
  const usual = ["oatc", join(homedir(), ".cargo", "bin", "oatc")];
  const candidates = chosen ? [chosen.replace(/^~(?=\/)/, homedir)] : usual;
  for (const candidate of candidates) {
    if (await hasServer(candidate)) return candidate;
  }
  void offerHelp(chosen ? "at the place that the setting oat.path gives" : "on the PATH");
  return undefined;
}

async function hasServer(command: string): Promise<boolean> {
  try {
    await promisify(execFile)(command, ["help", "lsp"], { timeout: 10_000 });
    return true;
  } catch {
    return false;
  }
}

async function offerHelp(where: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(
    `There is no oatc with a language server ${where}. To install it, run ` +
      `"cargo install --locked --path ." in a clone of oatc. If you have it, set oat.path.`,
    "Try Again",
    "Set oat.path",
  );
  if (choice === "Try Again") {
    await vscode.commands.executeCommand("oat.restart");
  } else if (choice === "Set oat.path") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "oat.path");
  }
}
