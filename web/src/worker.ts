// Holds the library. The first message is the compiled module, and each later one a request.

import { answer, decode, initSync } from "../wasm/pkg/pokekit_wasm.js";
import { MAX_OUTPUT, type Reply, type Request } from "./protocol";

const OUTPUT_INTERVAL_MS = 50;

function reply(message: Reply): void {
  postMessage(message);
}

/** Sends output in batches, so that a flood does not swamp the page. */
function respond(request: Request): unknown {
  if (request.request === "decode") return decode(request.bytes);
  const decoder = new TextDecoder();
  let pending = "";
  let sentAt = performance.now();
  const send = (): void => {
    if (pending) reply({ printed: pending.slice(-2 * MAX_OUTPUT) });
    [pending, sentAt] = ["", performance.now()];
  };
  // A run also calls this with no bytes now and then, so that a quiet loop holds nothing back.
  const print = (bytes: Uint8Array): void => {
    pending += decoder.decode(bytes, { stream: true });
    if (performance.now() - sentAt > OUTPUT_INTERVAL_MS) send();
  };
  try {
    return JSON.parse(answer(JSON.stringify(request, wellFormed), print));
  } finally {
    pending += decoder.decode();
    send();
  }
}

/** Rust's strings cannot hold half of a surrogate pair. The replacement has the same length. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>): void => {
  if (data instanceof WebAssembly.Module) {
    initSync({ module: data });
    return;
  }
  try {
    reply({ answer: respond(data) });
  } catch (error) {
    if (error instanceof RangeError) reply({ crash: "The program nests too deeply for this browser." });
    else if (error instanceof WebAssembly.RuntimeError) reply({ crash: "The browser ran out of memory, or pokekit has a bug." });
    else reply({ refusal: error instanceof Error ? error.message : String(error) });
  }
};
