// The corpus, as a menu.

import { byId, element } from "./dom";
import type { Library } from "./library";
import type { Work } from "./work";

const FOLDER = "../../corpus/";
const FILES = import.meta.glob<string>(["../../corpus/*/*", "!**/*.out"], { query: "?raw", import: "default", eager: true });

export const FIRST_EXAMPLE = "pokebattle/fibonacci.poke";

export function listExamples(dialects: { name: string; title: string }[]): void {
  const programs = Object.keys(FILES).map((path) => path.slice(FOLDER.length)).filter((path) => !/\.(in|toml)$/.test(path));
  for (const { name, title } of dialects) {
    const own = programs.filter((path) => path.startsWith(`${name}/`));
    const group = element("optgroup", "", ...own.map((path) => new Option(path.replace(/.*\/|\..*/g, ""), path)));
    group.label = title;
    if (own.length > 0) byId("example").append(group);
  }
}

export async function example(path: string, library: Library): Promise<Work> {
  const beside = (name: string): string => FILES[FOLDER + path.replace(/[^/]*$/, name)] ?? "";
  const stem = path.replace(/.*\/|\.\w+$/g, "");
  const text = FILES[FOLDER + path] ?? "";
  const options = await library.ask("options", { toml: beside(`${stem}.toml`) });
  const dialect = (await library.ask("detect", { text, file: path })) ?? "";
  return { text, dialect, input: beside(`${stem}.in`), options: { ...options, world: options.world && beside(options.world) } };
}
