// The text editor. All that it knows of a language comes from the library.

import { type CompletionContext, type CompletionResult, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorView, type Tooltip, highlightSpecialChars, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { byId, markdown } from "./dom";
import type { Library } from "./library";
import { marks, showAnalysis, showPlace, toggleBreakpoint } from "./marks";
import type { Finding, Program, Range } from "./protocol";

export interface EditorEvents {
  edited(): void;
  /** A paste has replaced the whole text. */
  pasted(): void;
  selected(): void;
  run(): void;
}

export class Editor {
  readonly view: EditorView;

  constructor(
    private readonly library: Library,
    events: EditorEvents,
  ) {
    const run = (): boolean => (events.run(), true);
    this.view = new EditorView({
      parent: byId("editor"),
      extensions: [
        marks,
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        autocompletion({ override: [(context) => this.complete(context)], icons: false }),
        hoverTooltip((_view, at) => this.hover(at)),
        keymap.of([{ key: "Mod-Enter", run }, { key: "F9", run: (view) => toggleBreakpoint(view) }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Program text" }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) events.edited();
          else if (update.selectionSet) events.selected();
          const { from, to } = update.startState.selection.main;
          const wasAllSelected = !(update.startState.sliceDoc(0, from) + update.startState.sliceDoc(to)).trim();
          if (update.transactions.some((it) => it.isUserEvent("input.paste")) && wasAllSelected) events.pasted();
        }),
      ],
    });
  }

  get program(): Program {
    return { text: this.view.state.doc.toString(), dialect: byId<HTMLSelectElement>("dialect").value };
  }

  /** Replaces the text in a way that can be undone. */
  load({ text, dialect }: Program): void {
    byId<HTMLSelectElement>("dialect").value = dialect;
    if (text === this.program.text) return;
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: isolateHistory.of("full") });
    this.view.scrollDOM.scrollTop = 0;
  }

  select({ from, to }: Range): void {
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  mark(place: Range | null): void {
    this.view.dispatch({ effects: showPlace(this.view.state, place) });
  }

  /** Gives `work`'s result, or nothing if the program has changed meanwhile. */
  async whileUnchanged<T>(work: (program: Program) => Promise<T>): Promise<T | undefined> {
    const [{ doc }, program] = [this.view.state, this.program];
    const result = await work(program);
    return doc === this.view.state.doc && program.dialect === this.program.dialect ? result : undefined;
  }

  /** Colours the text and underlines its findings, which it also gives. */
  async analyze(): Promise<Finding[] | undefined> {
    const analysis = await this.whileUnchanged((program) => this.library.ask("analyze", program));
    if (!analysis) return undefined;
    if (!byId<HTMLInputElement>("hints").checked) analysis.hints = [];
    const underlines = analysis.findings.map((finding) => this.diagnostic(finding));
    this.view.dispatch(setDiagnostics(this.view.state, underlines), { effects: showAnalysis(analysis) });
    return analysis.findings;
  }

  /** A fix's button: its title, and what applies it. It does nothing once the text has changed. */
  actions({ fixes }: Finding): { name: string; apply: () => void }[] {
    const { doc } = this.view.state;
    return fixes.map(({ title, safe, edits }) => ({
      name: safe ? title : `${title} (unsafe)`,
      apply: () => doc === this.view.state.doc && this.view.dispatch({ changes: edits }),
    }));
  }

  async format(canonical: boolean): Promise<void> {
    const text = await this.whileUnchanged((program) => this.library.ask("format", { ...program, canonical }));
    if (text !== undefined) this.load({ ...this.program, text });
  }

  private diagnostic(finding: Finding): Diagnostic {
    const { from, to, severity, message, rule } = finding;
    return { from, to, severity, message, source: rule, actions: this.actions(finding) };
  }

  private async hover(at: number): Promise<Tooltip | null> {
    const hover = await this.library.ask("hover", { ...this.program, at }).catch(() => null);
    return hover && { pos: hover.from, end: hover.to, create: () => ({ dom: markdown(hover.markdown) }) };
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    const found = await this.library.ask("complete", { ...this.program, at: context.pos }).catch(() => null);
    if (!found || (found.from === context.pos && !context.explicit)) return null;
    const options = found.items.map(({ text, detail }, rank) => ({ label: text, detail, sortText: String(rank).padStart(5, "0") }));
    return { from: found.from, to: found.to, options };
  }
}
