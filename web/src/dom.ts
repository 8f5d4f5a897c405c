import { Stopped } from "./library";

/** Strings become text nodes, so nothing from a program is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.onclick = onClick;
  return made;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function notify(message: string): void {
  byId("notice").textContent = message;
}

/** Lets `work` go on in the background, and shows why if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Stopped)) notify(error instanceof Error ? error.message : String(error));
  });
}

/** The little Markdown that hovers and rule manuals use: fences, code and bold text. */
export function markdown(text: string): HTMLElement {
  const inline = (part: string, index: number): Node | string =>
    index % 2 === 0 ? part : part.startsWith("`") ? element("code", "", part.slice(1, -1)) : element("b", "", part.slice(2, -2));
  const blocks = text.split(/```\w*\n?/).map((block, index) =>
    index % 2 === 1 ? element("pre", "", block.trimEnd()) : element("p", "", ...block.trim().split(/(`[^`]+`|\*\*[^*]+\*\*)/).map(inline)),
  );
  return element("div", "markdown", ...blocks.filter((block) => block.textContent));
}
