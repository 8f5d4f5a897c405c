import { byId, element } from "./dom";
import { MAX_OUTPUT } from "./protocol";

/** More colour changes than this are dropped, since each one costs the page an element. */
const MAX_COLOURED_PARTS = 4000;

/** While a program runs, only this much is drawn, so that a flood leaves the page time for a click on Stop. */
export const MAX_LIVE_OUTPUT = 2000;

/** Shows the end of a run's output. `coloured` output has the ANSI codes that TextPCG's tags become. */
export function showOutput(text: string, coloured: boolean, limit = MAX_OUTPUT): void {
  const output = byId("output");
  const kept = text.slice(-limit);
  output.replaceChildren(...(coloured ? colour(kept) : [kept]));
  if (kept.length < text.length) output.prepend(element("i", "", "Earlier output is not shown.\n"));
  output.classList.toggle("screen", coloured);
  output.scrollTop = output.scrollHeight;
}

function colour(text: string): (Node | string)[] {
  // eslint-disable-next-line no-control-regex -- ANSI codes start with the escape character.
  const parts = text.split(/\x1b\[(\d+)m/);
  if (parts.length > MAX_COLOURED_PARTS) return [parts.filter((_, index) => index % 2 === 0).join("")];
  let [foreground, background] = ["", ""];
  return parts.flatMap((part, index) => {
    if (index % 2 === 0) return [element("span", `${foreground} ${background}`, part)];
    if (part.startsWith("3")) foreground = `ansi-${part}`;
    else if (part.startsWith("4")) background = `ansi-${part}`;
    else [foreground, background] = ["", ""];
    return [];
  });
}
