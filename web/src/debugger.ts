// Running and debugging. A run is deterministic, so every command replays it from the start.

import { attempt, byId } from "./dom";
import type { Editor } from "./editor";
import { findingList } from "./findings";
import { type Library, Stopped } from "./library";
import { breakpointLines } from "./marks";
import { MAX_LIVE_OUTPUT, showOutput } from "./output";
import { showPicture } from "./picture";
import { type Goal, MAX_OUTPUT, type Options, type RunResult } from "./protocol";

export class Debugger {
  private last?: RunResult;
  private goal: Goal = "end";
  private seed = 0;
  private typed = "";
  private hasInputEnded = false;
  private isPlaying = false;
  /** Steps go in turn, each from where the one before it paused. */
  private queue: Promise<unknown> = Promise.resolve();

  /** `runner` is stopped at will, so the editor's `library` is another one. */
  constructor(
    private readonly editor: Editor,
    private readonly runner: Library,
    private readonly library: Library,
    private readonly settings: () => { input: string; options: Options },
  ) {
    const line = byId<HTMLInputElement>("line");
    byId("run").onclick = () => this.run();
    byId("stop").onclick = () => this.stop();
    byId("reset").onclick = () => {
      this.forget();
      this.showStart();
    };
    byId("step").onclick = () => this.command(() => ({ step: this.steps + 1 }));
    byId("back").onclick = () => this.command(() => ({ step: Math.max(this.steps - 1, 0) }));
    byId("continue").onclick = () => this.command(() => this.nextBreakpoint());
    byId("play").onclick = () => (this.isPlaying ? this.setPlaying(false) : attempt(this.play()));
    byId("prompt").onsubmit = (event) => {
      event.preventDefault();
      this.typed += `${line.value}\n`;
      line.value = "";
      this.command(() => this.goal);
    };
    byId("end-input").onclick = () => {
      this.hasInputEnded = true;
      this.command(() => this.goal);
    };
  }

  run(): void {
    this.forget();
    this.command(() => "end");
  }

  /** Shows the state before the first step, unless a run has begun. Nothing of the program runs. */
  showStart(): void {
    if (!this.last && !this.runner.isBusy) this.command(() => ({ step: 0 }));
  }

  /** Ends the run, as when its program has changed. */
  forget(): void {
    this.halt();
    [this.last, this.typed, this.hasInputEnded] = [undefined, "", false];
    this.seed = Math.floor(Math.random() * 2 ** 32);
  }

  private stop(): void {
    this.halt();
    byId("status").textContent = "Stopped";
  }

  private halt(): void {
    this.setPlaying(false);
    if (this.runner.isBusy) this.runner.stop();
    this.queue = Promise.resolve();
    byId("prompt").hidden = true;
  }

  private get steps(): number {
    return this.last?.steps ?? 0;
  }

  private nextBreakpoint(): Goal {
    const after = this.last?.status === "ended" ? 0 : this.steps;
    return { breakpoint: { after, lines: breakpointLines(this.editor.view.state) } };
  }

  private command(goal: () => Goal): void {
    this.setPlaying(false);
    // If one step is stopped or fails, those that wait for it are dropped too.
    const queue = this.queue.then(() => this.goTo(goal()));
    this.queue = queue;
    attempt(queue.finally(() => this.queue === queue && (this.queue = Promise.resolve())));
  }

  private setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
  }

  private async play(): Promise<void> {
    if (this.last?.status === "ended") this.forget();
    this.setPlaying(true);
    // A later command replaces the queue, which ends this loop even if playing starts again.
    const queue = (this.queue = this.queue.then(() => undefined));
    await queue;
    while (this.isPlaying && this.queue === queue) {
      const { status, place } = (await this.goTo({ step: this.steps + 1 })) ?? {};
      const isAtBreakpoint = breakpointLines(this.editor.view.state).some(
        ({ from, to }) => place && from <= place.from && place.from <= to,
      );
      if (status !== "paused" || isAtBreakpoint) this.setPlaying(false);
      await new Promise((done) => setTimeout(done, 1000 / 2 ** byId<HTMLInputElement>("speed").valueAsNumber));
    }
  }

  private async goTo(goal: Goal): Promise<RunResult | undefined> {
    this.goal = goal;
    const { input, options } = this.settings();
    const typing = input ? "no" : this.hasInputEnded ? "closed" : "open";
    const coloured = this.editor.program.dialect === "textpcg";
    let output = "";
    const print = (text: string): void => {
      output = (output + text).slice(-2 * MAX_OUTPUT);
      showOutput(output, coloured, MAX_LIVE_OUTPUT);
    };
    // A quick replay keeps the last picture until it has the next, so that stepping does not flicker.
    const slow = setTimeout(() => {
      byId("status").textContent = "Running…";
      byId("run-errors").replaceChildren();
      print("");
    }, 100);
    try {
      const seeded = { ...options, seed: options.seed ?? this.seed };
      const request = { options: seeded, input: input || this.typed, typing, live: true, goal } as const;
      const result = await this.editor.whileUnchanged((program) => this.runner.ask("run", { ...program, ...request }, print));
      if (result) this.show(result);
      showOutput(output, coloured);
      return result;
    } catch (error) {
      if (!(error instanceof Stopped)) this.stop();
      if (output) showOutput(output, coloured);
      throw error;
    } finally {
      clearTimeout(slow);
    }
  }

  private show(result: RunResult): void {
    this.last = result;
    const hasStarted = typeof this.goal === "string" || !("step" in this.goal) || this.goal.step > 0;
    byId("status").textContent = hasStarted ? describe(result) : "Ready";
    byId("run-errors").replaceChildren(findingList(hasStarted ? result.errors : [], this.editor, this.library));
    this.editor.mark(hasStarted ? result.place : null);
    showPicture(result.picture);
    byId("prompt").hidden = result.status !== "reading";
    if (result.status === "reading") byId("line").focus();
  }
}

function describe({ status, steps, exit }: RunResult): string {
  const after = `after ${steps.toLocaleString("en")} ${steps === 1 ? "step" : "steps"}`;
  if (status === "reading") return `Waiting for input ${after}`;
  if (status === "paused") return `Paused ${after}`;
  return `${exit === 0 ? "Finished" : exit === 3 ? "Reached a limit" : "Failed"} ${after}`;
}
