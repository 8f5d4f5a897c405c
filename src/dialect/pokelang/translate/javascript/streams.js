// Standard input and output, both buffered and blocking.
function createStreams(LIMITS, haltsAtEnd, Stop) {
  const { readSync, writeSync } = require("node:fs");
  const { isatty } = require("node:tty");
  const [isTyped, isWatched] = [isatty(0), isatty(1)];
  const input = Buffer.alloc(8 << 10);
  let [next, end, hasEnded] = [0, 0, false];
  let [unwritten, isMidLine] = ["", false];

  // Gives the count of bytes moved, and waits if another process has made the stream non-blocking.
  function transfer(operation) {
    for (;;) {
      try {
        return operation();
      } catch (error) {
        if (error.code === "EOF") return 0;
        if (error.code === "EPIPE") throw new Stop(0);
        if (error.code !== "EAGAIN" && error.code !== "EINTR") {
          throw error.code ? new Stop(2, `the program's input or output failed: ${error.message}`) : error;
        }
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  function writeAll(descriptor, text) {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length; ) done += transfer(() => writeSync(descriptor, bytes, done));
  }

  function flush() {
    const text = unwritten;
    unwritten = "";
    writeAll(1, text);
  }

  function write(text) {
    unwritten += text;
    isMidLine = !text.endsWith("\n");
    if (unwritten.length >= 32 << 10 || (isWatched && !isMidLine)) flush();
  }

  function startLine() {
    if (isMidLine) write("\n");
  }

  function aside(text) {
    flush();
    try {
      writeAll(2, text);
    } catch {
      // A program does not fail because nobody listens to its asides.
    }
  }

  // The next byte as a character, or "" at the end.
  function peek() {
    if (next === end && !hasEnded) {
      flush();
      [next, end] = [0, transfer(() => readSync(0, input))];
      hasEnded = end === 0;
    }
    return next < end ? String.fromCharCode(input[next]) : "";
  }

  function take(pattern) {
    const character = peek();
    if (!pattern.test(character)) return "";
    next++;
    return character;
  }

  const SPACE = /[ \t\n\f\r]/;

  function readInteger() {
    for (;;) {
      if (isTyped && next === end && !hasEnded) aside("number? ");
      while (take(SPACE));
      if (!peek()) throw haltsAtEnd ? Stop.END_OF_INPUT : new Stop(1, "expected an integer, but the input has ended");
      const sign = take(/[+-]/);
      if (/\d/.test(peek())) return readDigits(sign);
      let line = sign;
      for (let character; line.length < 8 << 10 && (character = take(/[^\n]/)); ) line += character;
      take(/\n/);
      const shown = Buffer.from(line, "latin1").toString().trimEnd().replace(/\p{C}/gu, "\ufffd").slice(0, 60);
      if (!isTyped) throw new Stop(1, `expected an integer, but the input has \`${shown}\``);
      aside("That is not an integer.\n");
    }
  }

  function readDigits(sign) {
    while (take(/0/));
    let digits = "";
    for (let digit; (digit = take(/\d/)); ) {
      digits += digit;
      // A digit is over 3 bits.
      if (digits.length * 3 > LIMITS.bits.most) throw Stop.at(LIMITS.bits);
    }
    if (take(SPACE) === "\r") take(/\n/);
    return BigInt(`${sign}0${digits}`);
  }

  return { write, startLine, flush, aside, readInteger };
}
