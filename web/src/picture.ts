// Draws a run's state. The library says what to show; `picture.css` says how each layout looks.

import { byId, element } from "./dom";
import type { Item, Panel } from "./protocol";

export function showPicture(panels: Panel[]): void {
  const teams = panels.filter((panel) => panel.layout === "team");
  const arena = teams.length > 0 ? [element("div", "arena", ...teams.map(fighter))] : [];
  // A team of one is all in the arena.
  const listed = panels.filter((panel) => panel.layout !== "team" || panel.items.length > 1);
  const state = byId("state");
  state.replaceChildren(...arena, ...listed.map(drawPanel));
  if (panels.length === 0) state.append(element("p", "empty", "A valid program shows its state here."));
}

function drawPanel({ title, layout, items, omitted }: Panel): HTMLElement {
  const panel = element("section", `panel ${layout}`, element("h3", "", title), element("ul", "", ...items.map(drawItem)));
  if (items.length === 0) panel.append(element("p", "empty", "empty"));
  if (omitted > 0) panel.append(element("p", "empty", `and ${omitted} more`));
  return panel;
}

function drawItem({ name, value, bar, active, changed }: Item): HTMLElement {
  const item = element("li", "item", element("span", "name", name), element("span", "value", value));
  item.classList.toggle("changed", changed);
  if (changed) item.title = "Changed by the last step";
  if (active) item.setAttribute("aria-current", "true");
  if (bar !== null) {
    const fill = element("span", bar > 0.5 ? "high" : bar > 0.2 ? "middle" : "low");
    fill.style.width = `${100 * bar}%`;
    item.append(element("span", "bar", fill));
  }
  return item;
}

function fighter({ title, items }: Panel): HTMLElement {
  const active = items.find((item) => item.active);
  const plate = element("div", "plate", element("h3", "", title));
  plate.append(active ? element("ul", "", drawItem(active)) : element("p", "empty", "nobody yet"));
  return element("div", "fighter", plate, creature(active?.name));
}

const EARS = [
  "M30 38 24 8l22 20zM70 38l6-30-22 20z",
  "M20 30a12 12 0 1 0 24 0 12 12 0 0 0-24 0M56 30a12 12 0 1 0 24 0 12 12 0 0 0-24 0",
  "M42 30 50 6l8 24z",
  "M50 32C28 26 30 8 30 8s18 2 20 20C52 10 70 8 70 8s2 18-20 24",
];

/** A made-up creature on its patch of ground. Its name decides its colour and its ears. */
function creature(name: string | undefined): SVGElement {
  const hash = [...(name ?? "").toLowerCase()].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 7919, 0);
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("viewBox", "-15 0 130 100");
  svg.setAttribute("aria-hidden", "true");
  svg.style.setProperty("--hue", String(hash % 360));
  const shapes = [
    ["ground", "M-14 86a64 13 0 1 0 128 0 64 13 0 0 0-128 0"],
    ["body", EARS[hash % EARS.length] ?? ""],
    ["body", "M50 24c24 0 34 22 34 40 0 16-12 24-34 24S16 80 16 64c0-18 10-40 34-40"],
    ["belly", "M34 76a16 10 0 1 0 32 0 16 10 0 0 0-32 0"],
    ["face", "M44 48v5M66 48v5M51 59q4 4 8 0"],
  ] as const;
  for (const [className, outline] of shapes.slice(0, name === undefined ? 1 : undefined)) {
    const path = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
    path.setAttribute("class", className);
    path.setAttribute("d", outline);
  }
  return svg;
}
