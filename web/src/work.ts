// A person's work, as a link and in the browser's storage. Both hold the same JSON.

import type { Options, Program } from "./protocol";

export interface Work extends Program {
  input: string;
  options: Options;
}

/** A link's fragment is this, then the JSON compressed with raw deflate, in base64url. */
const LINK_PREFIX = "#v1=";
const STORAGE_KEY = "pokekit-work-v1";
const MAX_LINK_LENGTH = 100_000;
const MAX_WORK_BYTES = 1 << 20;
const TOO_LARGE = "The program is too large for a link.";

export async function toFragment(work: Work): Promise<string> {
  const json = new Blob([JSON.stringify(work)]);
  if (json.size > MAX_WORK_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate-raw"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > MAX_LINK_LENGTH) throw new Error(TOO_LARGE);
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Work> {
  if (/^#v\d+=/.test(fragment) && !fragment.startsWith(LINK_PREFIX)) throw new Error("This link needs a newer playground.");
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MAX_WORK_BYTES) stream.error();
      else stream.enqueue(chunk);
    },
  });
  try {
    const base64 = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
    return parse(await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit)).text());
  } catch {
    const isTooLarge = size > MAX_WORK_BYTES || fragment.length > MAX_LINK_LENGTH + LINK_PREFIX.length;
    throw new Error(isTooLarge ? "This link is too large to open." : "This link is broken; part of it may be missing.");
  }
}

/** Tells whether the browser took it. */
export function save(work: Work): boolean {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

export function restore(): Work | undefined {
  try {
    return parse(localStorage.getItem(STORAGE_KEY) ?? "");
  } catch {
    return undefined;
  }
}

/** The library checks the options when it runs the program. */
function parse(json: string): Work {
  const { text, dialect, input, options } = JSON.parse(json) as Partial<Record<keyof Work, unknown>>;
  if (typeof text !== "string" || typeof dialect !== "string" || typeof input !== "string") throw new TypeError();
  return { text, dialect, input, options: typeof options === "object" && options ? options : {} };
}
