// The tabs beside the editor: the state, the syntax tree and the translation.

import { attempt, button, byId, element, notify } from "./dom";
import type { Editor } from "./editor";
import type { Library } from "./library";
import type { TreeRow } from "./protocol";

/** Of a larger tree, only the rows around the selection are drawn. */
const MAX_ROWS = 600;

export class Views {
  private rows: TreeRow[] = [];
  private translatedDialect = "";

  constructor(
    private readonly editor: Editor,
    private readonly library: Library,
  ) {
    const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
    const open = (chosen: HTMLElement | undefined): void => {
      for (const tab of tabs) {
        tab.setAttribute("aria-selected", String(tab === chosen));
        tab.tabIndex = tab === chosen ? 0 : -1;
        byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
      }
      chosen?.focus();
      attempt(this.refresh());
    };
    tabs.forEach((tab, index) => {
      tab.onclick = () => open(tab);
      tab.onkeydown = ({ key }) => {
        if (key === "ArrowLeft") open(tabs.at(index - 1));
        if (key === "ArrowRight") open(tabs[(index + 1) % tabs.length]);
      };
    });
    byId("write-back").onclick = () => attempt(this.writeBack());
  }

  /** Brings the open tab up to date with the program. */
  async refresh(): Promise<void> {
    if (!byId("tree").hidden) {
      this.rows = (await this.editor.whileUnchanged((program) => this.library.ask("tree", program))) ?? [];
      this.followSelection();
    }
    if (!byId("translation").hidden) await this.translate();
  }

  followSelection(): void {
    const tree = byId("tree");
    if (tree.hidden) return;
    const { state } = this.editor.view;
    const { from, to } = state.selection.main;
    const current = this.rows.findLastIndex((row) => row.from <= from && to <= row.to && row.from < row.to);
    const first = Math.max(0, Math.min(current - MAX_ROWS / 2, this.rows.length - MAX_ROWS));
    const drawn = this.rows.slice(first, first + MAX_ROWS).map((row, index) => {
      const text = row.token ? JSON.stringify(state.sliceDoc(row.from, Math.min(row.to, row.from + 60))) : "";
      const made = button(row.token ? "token" : "node", () => this.editor.select(row), row.kind, " ", element("span", "", text));
      made.style.paddingLeft = `${0.6 + Math.min(row.depth, 20)}em`;
      if (first + index === current) made.setAttribute("aria-current", "true");
      return made;
    });
    tree.replaceChildren(...drawn);
    if (drawn.length < this.rows.length) tree.append(element("p", "empty", "Only the part around the cursor is shown."));
    tree.scrollTop = (drawn[current - first]?.offsetTop ?? 0) - tree.clientHeight / 2;
  }

  private async translate(): Promise<void> {
    const translation = await this.library.ask("translate", this.editor.program).catch((error: Error) => error);
    const failed = translation instanceof Error;
    byId("translation-title").textContent = failed ? translation.message : `The program as ${translation.title}. You can edit it here.`;
    byId("translated").hidden = byId("write-back").hidden = failed;
    if (failed) return;
    byId<HTMLTextAreaElement>("translated").value = translation.text;
    this.translatedDialect = translation.dialect;
  }

  private async writeBack(): Promise<void> {
    notify("");
    const text = byId<HTMLTextAreaElement>("translated").value;
    this.editor.load(await this.library.ask("translate", { text, dialect: this.translatedDialect }));
  }
}
