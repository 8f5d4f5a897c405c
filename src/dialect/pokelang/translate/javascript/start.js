// Runs the program, and gives the exit status.
function run({ SOURCE, LIMITS, flags }) {
  class Stop {
    static END_OF_INPUT = new Stop(0);
    static at = (limit) => new Stop(3, `the run reached ${limit.name}`);

    constructor(status, message) {
      this.status = status;
      this.message = message;
    }
  }

  const streams = createStreams(LIMITS, flags.includes("--halt-on-eof"), Stop);
  const { at, block, place, printStack } = createWords(LIMITS, createValues(LIMITS, Stop), streams, Stop);

  function stopOf(work) {
    try {
      work();
    } catch (error) {
      if (error instanceof Stop) return error;
      if (error instanceof RangeError && /call stack/.test(error.message)) {
        return Stop.at({ name: "the call depth limit of Node's stack" });
      }
      throw error;
    }
  }

  let stop = stopOf(() => program(at, block));
  if (!stop || stop === Stop.END_OF_INPUT) stop = flags.includes("--no-stack") ? undefined : stopOf(printStack);
  // Lost output outranks whatever else went wrong.
  stop = stopOf(streams.flush) ?? stop;
  if (stop?.message) streams.aside(`error: ${stop.status === 2 ? "" : `${SOURCE}:${place.line}: `}${stop.message}\n`);
  return stop?.status ?? 0;
}

// Only a worker thread can have a stack for millions of calls. `import` works in both kinds of module.
Promise.all([import("node:worker_threads"), import("node:v8")]).then(([{ Worker }, v8]) => {
  function end(status, message) {
    console.error(`error: ${message}`);
    process.exit(status);
  }

  const flags = process.argv.slice(2);
  const unknown = flags.find((flag) => flag !== "--halt-on-eof" && flag !== "--no-stack");
  if (unknown !== undefined) end(2, `${JSON.stringify(unknown)} is neither --halt-on-eof nor --no-stack`);
  const parts = [program, createWords, createValues, createStreams, run].join("\n");
  // Each collection walks the whole stack, so deep recursion needs them to be rare from the start.
  v8.setFlagsFromString("--min-semi-space-size=64");
  new Worker(`"use strict";\n${parts}\nprocess.exit(run(require("node:worker_threads").workerData));`, {
    eval: true,
    execArgv: [],
    workerData: { SOURCE, LIMITS, flags },
    // The worker writes to the real streams itself.
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: 640, maxYoungGenerationSizeMb: 192, maxOldGenerationSizeMb: 1536 },
  })
    .on("error", (error) => {
      if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") end(2, error.stack);
      end(3, `${SOURCE}: the run reached ${LIMITS.bytes.name}`);
    })
    .on("exit", (status) => process.exit(status));
});
