import { existsSync, readFileSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import type { Requests } from "../src/protocol";
import { answer, initSync } from "../wasm/pkg/pokekit_wasm.js";

initSync({ module: readFileSync("wasm/pkg/pokekit_wasm_bg.wasm") });

function ask<K extends keyof Requests>(request: K, input: Requests[K][0], printed: Uint8Array[] = []): Requests[K][1] {
  return JSON.parse(answer(JSON.stringify({ request, ...input }), (bytes: Uint8Array) => printed.push(bytes))) as Requests[K][1];
}

// `pokerun --batch corpus` is held to the same files.
test("the corpus gives the output and exit status that pokerun gives", () => {
  const files = readdirSync("../corpus", { recursive: true, encoding: "utf8" });
  const programs = files.filter((file) => /\.\w+$/.test(file) && !/\.(in|out|toml)$/.test(file));
  expect(programs.length).toBeGreaterThan(40);
  for (const file of programs) {
    const read = (name: string): string => (existsSync(`../corpus/${name}`) ? readFileSync(`../corpus/${name}`, "utf8") : "");
    const stem = file.replace(/\.\w+$/, "");
    const [text, toml] = [read(file), read(`${stem}.toml`)];
    const options = ask("options", { toml });
    options.world &&= read(file.replace(/[^/\\]*$/, options.world));
    const dialect = ask("detect", { text, file }) ?? "";
    const printed: Uint8Array[] = [];
    const { exit } = ask("run", { text, dialect, options, input: read(`${stem}.in`), typing: "no", live: false, goal: "end" }, printed);
    const [output, expected] = [Buffer.concat(printed).toString(), read(`${stem}.out`)];
    expect(exit, file).toBe(Number(/^exit = (\d)/m.exec(toml)?.[1] ?? 0));
    expect(exit === 3 ? output.slice(0, expected.length) : output, file).toBe(expected);
  }
});

test("the whole site is at most 1.5 MB compressed", () => {
  const files = readdirSync("dist", { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(`${file.parentPath}/${file.name}`)).length, 0);
  expect(bytes).toBeLessThanOrEqual(1_500_000);
});
