// The lists of findings: the checker's under the editor, and a run's under its output.

import { attempt, button, element, markdown } from "./dom";
import type { Editor } from "./editor";
import type { Library } from "./library";
import type { Finding } from "./protocol";

const MAX_SHOWN = 50;

export function findingList(findings: Finding[], editor: Editor, library: Library): HTMLElement {
  const rows = findings.slice(0, MAX_SHOWN).map((finding) => {
    const { severity, line, message, help } = finding;
    const place = button("link", () => editor.select(finding), `${severity}, line ${line}`);
    const fixes = editor.actions(finding).map(({ name, apply }) => button("fix", apply, name));
    const advice = help ? [markdown(help)] : [];
    return element("li", severity, place, markdown(message), ...advice, ...fixes, manual(finding, editor, library));
  });
  if (findings.length > MAX_SHOWN) rows.push(element("li", "", `${findings.length - MAX_SHOWN} more are not shown.`));
  return element("ul", "findings", ...rows);
}

/** The rule's page of the manual, which is fetched when it is first opened. */
function manual({ rule }: Finding, editor: Editor, library: Library): HTMLElement {
  const details = element("details", "", element("summary", "", `About ${rule}`));
  const fill = async (): Promise<void> => {
    const page = await library.ask("manual", { dialect: editor.program.dialect, rule });
    details.append(markdown(page?.text ?? "This rule has no page."));
    for (const [caption, text] of [["Wrong:", page?.wrong], ["Right:", page?.right]] as const) {
      if (text) details.append(element("p", "", caption), element("pre", "", text));
    }
  };
  details.addEventListener("toggle", () => attempt(fill()), { once: true });
  return details;
}
