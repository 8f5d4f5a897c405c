// Starts `pokels` and runs `pokerun`. All knowledge of the languages is theirs.

import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

/** A `.poke` file starts as `poke`, until the server has told which of the other two it is. */
const POKE_LANGUAGES = ["poke", "pokebattle", "pokelang"];
const LANGUAGES = [...POKE_LANGUAGES, "pokestack", "pokepl", "parappa", "textpcg"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("pokekit.run", runFile),
    vscode.commands.registerCommand("pokekit.restart", restartServer),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("pokekit")) {
        await restartServer();
      }
    }),
  );
  await vscode.commands.executeCommand("setContext", "pokekit.languages", LANGUAGES);
  await restartServer();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.dispose();
  }
  client = undefined;
}

function toolPath(name: string): string {
  return path.join(vscode.workspace.getConfiguration("pokekit").get("toolsFolder", ""), name);
}

async function restartServer(): Promise<void> {
  await deactivate();
  const command = toolPath("pokels");
  client = new LanguageClient(
    "pokekit",
    { command },
    {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      middleware: {
        // Diagnostics follow every change of the text or its settings, as the dialect does.
        handleDiagnostics(uri, diagnostics, next) {
          next(uri, diagnostics);
          void updateLanguage(uri);
        },
      },
    },
  );
  try {
    await client.start();
  } catch {
    void reportMissingTool(command);
  }
}

/** With a button, the message stays until it has been read. */
async function reportMissingTool(command: string): Promise<void> {
  const message = `Cannot start ${command}. Install pokekit, or name the folder of its tools in the setting pokekit.toolsFolder.`;
  if (await vscode.window.showErrorMessage(message, "Open Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "pokekit.toolsFolder");
  }
}

/** Gives a `.poke` file the language of its content, and with it the right comments and indentation. */
async function updateLanguage(uri: vscode.Uri): Promise<void> {
  const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri.toString());
  if (!client || !document || !POKE_LANGUAGES.includes(document.languageId)) {
    return;
  }
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  // The request fails if the file has been closed meanwhile.
  const dialect = await client.sendRequest<string | null>("pokekit/dialect", { textDocument }).catch(() => null);
  const language = dialect?.replace(/-draft$/, "");
  if (language && language !== document.languageId && POKE_LANGUAGES.includes(language)) {
    await vscode.languages.setTextDocumentLanguage(document, language);
  }
}

/** A task has a terminal, where the program can read its input, and needs no shell. */
async function runFile(clicked?: vscode.Uri): Promise<void> {
  const uri = clicked ?? vscode.window.activeTextEditor?.document.uri;
  const file = uri && (await vscode.workspace.save(uri));
  if (!file) {
    return;
  }
  const execution = new vscode.ProcessExecution(toolPath("pokerun"), [file.fsPath], {
    cwd: path.dirname(file.fsPath),
  });
  const scope = vscode.workspace.getWorkspaceFolder(file) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "process" }, scope, path.basename(file.fsPath), "pokekit", execution);
  task.presentationOptions = { clear: true, echo: false, focus: true };
  await vscode.tasks.executeTask(task);
}
