import wasmAddress from "../wasm/pkg/pokekit_wasm_bg.wasm?url";
import type { Reply, Requests } from "./protocol";

interface Job {
  message: object;
  print?: (text: string) => void;
  resolve: (answer: unknown) => void;
  reject: (error: Error) => void;
}

/** What a request fails with when `Library.stop` ends it. */
export class Stopped extends Error {}

export async function loadModule(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await (await fetch(wasmAddress)).arrayBuffer());
}

/** The library in a worker, which answers one request at a time. */
export class Library {
  private worker?: Worker;
  private jobs: Job[] = [];

  constructor(private readonly module: WebAssembly.Module) {}

  ask<K extends keyof Requests>(request: K, input: Requests[K][0], print?: Job["print"]): Promise<Requests[K][1]> {
    return new Promise((resolve, reject) => {
      this.jobs.push({ message: { request, ...input }, print, resolve: resolve as Job["resolve"], reject });
      if (this.jobs.length === 1) this.startNext();
    });
  }

  get isBusy(): boolean {
    return this.jobs.length > 0;
  }

  /** Ends all work at once and frees the worker's memory. The next request starts a new worker. */
  stop(): void {
    this.discardWorker();
    for (const job of this.jobs.splice(0)) job.reject(new Stopped());
  }

  private discardWorker(): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
  }

  private startNext(): void {
    const job = this.jobs[0];
    if (!job) return;
    if (!this.worker) {
      this.worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
      this.worker.onerror = () => this.receive({ crash: "The playground's worker could not start." });
      this.worker.postMessage(this.module);
    }
    this.worker.postMessage(job.message);
  }

  private receive(reply: Reply): void {
    if ("printed" in reply) return this.jobs[0]?.print?.(reply.printed);
    const job = this.jobs.shift();
    if ("crash" in reply) this.discardWorker();
    if ("answer" in reply) job?.resolve(reply.answer);
    else job?.reject(new Error("crash" in reply ? reply.crash : reply.refusal));
    this.startNext();
  }
}
