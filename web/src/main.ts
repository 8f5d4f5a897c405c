// Connects the page's controls to the editor, the debugger and the views.

import { Debugger } from "./debugger";
import { attempt, byId, element, notify } from "./dom";
import { Editor } from "./editor";
import { FIRST_EXAMPLE, example, listExamples } from "./examples";
import { findingList } from "./findings";
import { Library, loadModule } from "./library";
import { toggleBreakpoint } from "./marks";
import type { Options } from "./protocol";
import { Views } from "./views";
import { type Work, fromFragment, restore, save, toFragment } from "./work";

const TYPING_PAUSE_MS = 150;
const MAX_FILE_BYTES = 2 << 20;

const field = (id: string): HTMLInputElement => byId(id);

class Playground {
  private readonly library: Library;
  private readonly editor: Editor;
  private readonly debugger: Debugger;
  private readonly views: Views;
  /** It also holds the options of an example that have no control on the page. */
  private options: Options = {};
  private dialects: string[] = [];
  private sharedFragment?: string;
  private refreshTimer?: ReturnType<typeof setTimeout>;

  constructor(module: WebAssembly.Module) {
    this.library = new Library(module);
    this.editor = new Editor(this.library, {
      edited: () => this.changed(),
      pasted: () => attempt(this.adopt(this.editor.program.text)),
      selected: () => this.views.followSelection(),
      run: () => this.debugger.run(),
    });
    this.debugger = new Debugger(this.editor, new Library(module), this.library, () => this.work);
    this.views = new Views(this.editor, this.library);
  }

  async start(): Promise<void> {
    const dialects = await this.library.ask("dialects", {});
    this.dialects = dialects.map(({ name }) => name);
    byId("dialect").append(...dialects.map(({ name, title }) => new Option(title, name)));
    listExamples(dialects);
    this.connectControls();
    this.load(restore() ?? (await example(FIRST_EXAMPLE, this.library)));
    await this.openLink();
  }

  private connectControls(): void {
    const on = (id: string, type: string, act: () => Promise<void>): void =>
      byId(id).addEventListener(type, () => {
        notify("");
        attempt(act());
      });
    on("example", "change", async () => {
      if (field("example").value) this.load(await example(field("example").value, this.library));
    });
    on("format", "click", () => this.editor.format(false));
    on("canonical", "click", () => this.editor.format(true));
    on("share", "click", () => this.share());
    on("file", "change", () => this.open(field("file").files?.[0]));
    on("hints", "change", () => this.refresh());
    byId("open").onclick = () => field("file").click();
    byId("breakpoint").onclick = () => toggleBreakpoint(this.editor.view);
    for (const id of ["dialect", "input", "seed", "repeat", "halt-on-eof", "world"]) byId(id).oninput = () => this.changed();
    addEventListener("hashchange", () => attempt(this.openLink()));
    addEventListener("pagehide", () => save(this.work));
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    // This listens before the editor does, which would insert the file at the cursor.
    addEventListener("drop", (event) => this.drop(event), { capture: true });
  }

  private get work(): Work {
    const number = (id: string): number | null => (field(id).value ? field(id).valueAsNumber : null);
    const shown = { seed: number("seed"), repeat: number("repeat"), halt_on_eof: field("halt-on-eof").checked, world: field("world").value || null };
    return { ...this.editor.program, input: field("input").value, options: { ...this.options, ...shown } };
  }

  private load(work: Work): void {
    if (!this.dialects.includes(work.dialect)) throw new Error(`This playground has no dialect “${work.dialect.slice(0, 40)}”.`);
    this.options = work.options;
    field("input").value = work.input;
    field("seed").value = String(work.options.seed ?? "");
    field("repeat").value = String(work.options.repeat ?? "");
    field("halt-on-eof").checked = work.options.halt_on_eof === true;
    field("world").value = work.options.world ?? "";
    this.editor.load(work);
    this.changed();
  }

  private changed(): void {
    this.debugger.forget();
    // A link in the address would bring back the older text on a reload.
    if (location.hash === this.sharedFragment) history.replaceState(null, "", location.pathname + location.search);
    clearTimeout(this.refreshTimer);
    this.refreshTimer = setTimeout(() => {
      if (!save(this.work)) notify("The browser would not store this program, so a reload loses it.");
      this.debugger.showStart();
      attempt(this.refresh());
    }, TYPING_PAUSE_MS);
  }

  private async refresh(): Promise<void> {
    const findings = await this.editor.analyze().catch((error: unknown) => {
      byId("findings").replaceChildren(element("p", "empty", "The program could not be checked."));
      throw error;
    });
    if (!findings) return;
    const list = findings.length > 0 ? findingList(findings, this.editor, this.library) : element("p", "empty", "No findings.");
    byId("findings").replaceChildren(list);
    await this.views.refresh();
  }

  /** Takes a program from outside, with the dialect that it seems to have and no input or options. */
  private async adopt(text: string, file?: string): Promise<void> {
    const before = this.editor.view.state.doc;
    const detected = await this.library.ask("detect", { text, file });
    if (before !== this.editor.view.state.doc) return;
    notify(detected ? "" : "The text fits no dialect; choose one from the menu.");
    field("example").value = "";
    this.load({ text, dialect: detected ?? this.editor.program.dialect, input: "", options: {} });
  }

  private drop(event: DragEvent): void {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    attempt(this.open(file));
  }

  private async open(file: File | undefined): Promise<void> {
    if (!file) return;
    if (file.size > MAX_FILE_BYTES) throw new Error(`${file.name} is larger than the playground's limit of 2 MiB.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    field("file").value = "";
    await this.adopt(await this.library.ask("decode", { bytes }), file.name);
  }

  private async share(): Promise<void> {
    this.sharedFragment = await toFragment(this.work);
    history.replaceState(null, "", this.sharedFragment);
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is on the clipboard.");
    } catch {
      notify("The link is in the address bar.");
    }
  }

  /** Opens the work in the address, and takes it out of there, so that a reload keeps later edits. */
  private async openLink(): Promise<void> {
    const fragment = location.hash;
    if (!fragment) return;
    history.replaceState(null, "", location.pathname + location.search);
    this.load(await fromFragment(fragment));
    notify("This program came from a link, and has not run. Undo brings back the text that you had.");
  }
}

attempt(loadModule().then((module) => new Playground(module).start()));
