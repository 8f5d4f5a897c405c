// What the editor draws over the text: colours, hints, breakpoints and the debugger's place.

import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, GutterMarker, WidgetType, gutter } from "@codemirror/view";
import { element } from "./dom";
import type { Analysis, Range } from "./protocol";

/** Decorations that move with the text until `replace` gives new ones. */
function layer(): { field: Extension; replace: (set: DecorationSet) => StateEffect<DecorationSet> } {
  const effect = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (set, change) => change.effects.find((it) => it.is(effect))?.value ?? set.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, replace: (set) => effect.of(set) };
}

class Hint extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  eq(other: Hint): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    return element("span", "hint", this.text);
  }
}

const analysisLayer = layer();
const placeLayer = layer();

export function showAnalysis({ highlights, hints }: Analysis): StateEffect<DecorationSet> {
  const colours = highlights
    .filter(({ from, to }) => from < to)
    .map(({ from, to, kind }) => Decoration.mark({ class: `token-${kind}` }).range(from, to));
  const widgets = hints.map(({ at, text }) => Decoration.widget({ widget: new Hint(text), side: 1 }).range(at));
  return analysisLayer.replace(Decoration.set([...colours, ...widgets], true));
}

export function showPlace(state: EditorState, place: Range | null): StateEffect<unknown>[] {
  if (!place) return [placeLayer.replace(Decoration.none)];
  const marks = [Decoration.line({ class: "current-line" }).range(state.doc.lineAt(place.from).from)];
  if (place.from < place.to) marks.push(Decoration.mark({ class: "current" }).range(place.from, place.to));
  return [placeLayer.replace(Decoration.set(marks, true)), EditorView.scrollIntoView(place.from, { y: "nearest", yMargin: 60 })];
}

const dot = new (class extends GutterMarker {
  toDOM(): HTMLElement {
    return element("span", "breakpoint", "●");
  }
})();

const toggle = StateEffect.define<Range>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(before, change) {
    const set = before.map(change.changes);
    const line = change.effects.find((effect) => effect.is(toggle))?.value;
    if (!line) return set;
    const without = set.update({ filter: (at) => at < line.from || at > line.to });
    return without.size < set.size ? without : set.update({ add: [dot.range(line.from)] });
  },
});

export function toggleBreakpoint(view: EditorView, at = view.state.selection.main.head): boolean {
  view.dispatch({ effects: toggle.of(view.state.doc.lineAt(at)) });
  return true;
}

export function breakpointLines(state: EditorState): Range[] {
  const lines: Range[] = [];
  state.field(breakpoints).between(0, state.doc.length, (at) => {
    const { from, to } = state.doc.lineAt(at);
    lines.push({ from, to });
  });
  return lines;
}

export const marks: Extension = [
  analysisLayer.field,
  placeLayer.field,
  breakpoints,
  gutter({
    class: "breakpoints",
    markers: (view) => view.state.field(breakpoints),
    renderEmptyElements: true,
    domEventHandlers: { mousedown: (view, line) => toggleBreakpoint(view, line.from) },
  }),
];
