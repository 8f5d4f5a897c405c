// The stack machine. A word that takes an object off the stack passes it on or releases it.
function createWords(LIMITS, values, streams, Stop) {
  const { MARK, Block, List, hold, release, isNumber, plain, integer, typeOf, brief, abridged, listing } = values;
  const stack = [];
  const dictionary = new Map();
  const place = { line: 0, move: "" };
  // The running blocks, inline ones included.
  let depth = 0;

  function at(line, move) {
    place.line = line;
    place.move = move;
    return words;
  }

  function fail(word, problem) {
    const shown = stack.slice(-6).map(brief).join(" ");
    const note = `the stack, with its top on the right: ( ${stack.length > 6 ? "… " : ""}${shown} )`;
    const title = place.move ? `${place.move} (\`${word}\`)` : `\`${word}\``;
    throw new Stop(1, `${title} ${problem}${stack.length > 0 ? `\n  ${note}` : ""}`);
  }

  const [NUMBER, ARRAY, BLOCK, OBJECT] = ["a number", "an array", "a block", "an object"];
  const peek = (below) => stack[stack.length - 1 - below];
  const fits = (below, type) => below < stack.length && (type === OBJECT || typeOf(peek(below)) === type);

  // Checks up to three operands, the top last.
  function need(word, a, b, c) {
    if (c ? fits(2, a) && fits(1, b) && fits(0, c) : b ? fits(1, a) && fits(0, b) : fits(0, a)) return;
    refuse(word, [a, b, c].filter(Boolean));
  }

  function refuse(word, types) {
    const found = stack.slice(-types.length).map(typeOf);
    const lack = stack.length === 0 ? "the stack is empty" : `the stack has only ${found.join(" and ")}`;
    fail(word, `needs ${types.join(" and ")}, but ${found.length < types.length ? lack : `it gets ${found.join(" and ")}`}`);
  }

  function popNumber() {
    const number = stack.pop();
    release(number);
    return plain(number);
  }

  // `small` may lose precision, which shows in a result that is no safe integer.
  const arithmetic = (word, small, big) => () => {
    need(word, NUMBER, NUMBER);
    if (word === "/" && peek(0) === 0) fail(word, "divides by zero");
    const b = popNumber();
    const a = popNumber();
    const result = typeof a === "number" && typeof b === "number" ? small(a, b) : NaN;
    stack.push(Number.isSafeInteger(result) ? result : integer(big(BigInt(a), BigInt(b))));
  };

  const comparison = (word, holds) => () => {
    need(word, NUMBER, NUMBER);
    const b = popNumber();
    stack.push(holds(popNumber(), b) ? 1 : 0);
  };

  function popIndex(word, list) {
    const index = peek(0);
    if (typeof index === "number" && index >= 0 && index < list.items.length) return stack.pop();
    const range = list.items.length === 0 ? "the array is empty" : `the array's last index is ${list.items.length - 1}`;
    fail(word, `has no element at index ${brief(index)}: ${range}`);
  }

  // The array on top of the stack, ready to change.
  const ownTop = () => (stack[stack.length - 1] = peek(0).unshared());

  function gather(word) {
    const mark = stack.lastIndexOf(MARK);
    if (mark < 0) fail(word, "finds no mark on the stack");
    stack[mark] = List.of(stack.splice(mark + 1));
  }

  function checkHeight() {
    if (stack.length > LIMITS.height.most) throw Stop.at(LIMITS.height);
  }

  // Starts a block that is not inline. The caller runs it, so that recursion takes few frames.
  function enter(block, around) {
    if (depth + around >= LIMITS.depth.most) throw Stop.at(LIMITS.depth);
    checkHeight();
    depth += around + 1;
    return block.run;
  }

  function leave(around) {
    depth -= around + 1;
    checkHeight();
  }

  // Pushes the elements of the array on top of the stack, one for each call of `next`.
  class Each {
    constructor(word) {
      Object.assign(this, { word, line: place.line, move: place.move, list: stack.pop(), done: 0 });
      checkHeight();
      if (word === "map") stack.push(MARK);
    }

    next() {
      at(this.line, this.move);
      if (this.done > 0) checkHeight();
      if (this.done < this.list.items.length) {
        stack.push(hold(this.list.items[this.done++]));
        return true;
      }
      release(this.list);
      if (this.word === "map") gather("map");
      return false;
    }
  }

  const overElements = (word) => (around = 0) => {
    need(word, ARRAY, BLOCK);
    const block = stack.pop();
    for (const loop = new Each(word); loop.next(); leave(around)) enter(block, around)();
  };

  function* entries() {
    const keys = [...dictionary.keys()].sort((a, b) => (a < b ? -1 : 1));
    for (const [index, key] of keys.entries()) {
      yield `${index > 0 ? ", " : ""}${key}: `;
      yield* listing([dictionary.get(key)]);
    }
  }

  const aside = (word, pieces) => streams.aside(`${word}: ${abridged(pieces, 64 << 10) || "(empty)"}\n`);

  const words = {
    push(value) {
      stack.push(value);
    },
    pushInteger(big) {
      stack.push(integer(big));
    },

    add: arithmetic("+", (a, b) => a + b, (a, b) => a + b),
    subtract: arithmetic("-", (a, b) => a - b, (a, b) => a - b),
    multiply: arithmetic("*", (a, b) => a * b, (a, b) => a * b),
    divide: arithmetic(
      "/",
      (a, b) => (a - (a % b)) / b - (a < 0 !== b < 0 && a % b !== 0 ? 1 : 0),
      (a, b) => a / b - (a < 0n !== b < 0n && a % b !== 0n ? 1n : 0n),
    ),
    greater: comparison(">", (a, b) => a > b),
    atLeast: comparison(">=", (a, b) => a >= b),
    equal: comparison("==", (a, b) => a === b),
    atMost: comparison("<=", (a, b) => a <= b),
    less: comparison("<", (a, b) => a < b),

    dup() {
      need("dup", OBJECT);
      stack.push(hold(peek(0)));
    },
    pop() {
      need("pop", OBJECT);
      release(stack.pop());
    },
    swap() {
      need("swap", OBJECT, OBJECT);
      const b = stack.pop(), a = stack.pop();
      stack.push(b, a);
    },
    rot3() {
      need("rot3", OBJECT, OBJECT, OBJECT);
      const c = stack.pop(), b = stack.pop(), a = stack.pop();
      stack.push(c, a, b);
    },
    skip() {},

    // The words that call a block from the stack. `around` counts the inline blocks that they stand in.
    exec(around = 0) {
      need("exec", BLOCK);
      enter(stack.pop(), around)();
      leave(around);
    },
    ifelse(around = 0) {
      need("ifelse", NUMBER, BLOCK, BLOCK);
      const no = stack.pop(), yes = stack.pop();
      enter(popNumber() !== 0 ? yes : no, around)();
      leave(around);
    },
    while(around = 0) {
      need("while", BLOCK, BLOCK);
      const body = stack.pop(), test = stack.pop(), { line, move } = place;
      while (at(line, move).round()) {
        enter(test, around)();
        leave(around);
        if (!at(line, move).test()) break;
        enter(body, around)();
        leave(around);
      }
    },
    fold: overElements("fold"),
    map: overElements("map"),

    // The same words in parts, for blocks that are written right before them.
    condition() {
      need("ifelse", NUMBER);
      return popNumber() !== 0;
    },
    round() {
      checkHeight();
      return true;
    },
    test() {
      if (stack.length === 0 || !isNumber(peek(0))) {
        fail("while", `needs its test to leave a number, but it leaves ${stack.length > 0 ? typeOf(peek(0)) : "the stack empty"}`);
      }
      return popNumber() !== 0;
    },
    each(word) {
      need(word, ARRAY);
      return new Each(word);
    },

    mark() {
      stack.push(MARK);
    },
    gather: () => gather("]"),
    get() {
      need("get", ARRAY, NUMBER);
      const index = popIndex("get", peek(1)), list = stack.pop();
      stack.push(hold(list.items[index]));
      release(list);
    },
    put() {
      need("put", ARRAY, OBJECT, NUMBER);
      const index = popIndex("put", peek(2)), item = stack.pop();
      ownTop().set(index, item);
    },
    append() {
      need("append", ARRAY, OBJECT);
      const item = stack.pop();
      ownTop().push(item);
    },
    join() {
      need("join", ARRAY, ARRAY);
      const tail = stack.pop(), list = ownTop();
      for (const item of tail.items) list.push(hold(item));
      release(tail);
    },
    len() {
      need("len", ARRAY);
      const list = stack.pop();
      stack.push(list.items.length);
      release(list);
    },
    arrpop() {
      need("arrpop", ARRAY);
      if (peek(0).items.length === 0) fail("arrpop", "cannot take an element off an empty array");
      stack.push(ownTop().pop());
    },

    store() {
      need("store", NUMBER, OBJECT);
      const value = stack.pop(), key = stack.pop(), old = dictionary.get(plain(key));
      if (old !== undefined) {
        release(old);
        release(key);
      } else if (dictionary.size >= LIMITS.keys.most) {
        throw Stop.at(LIMITS.keys);
      }
      dictionary.set(plain(key), value);
    },
    load() {
      need("load", NUMBER);
      const value = dictionary.get(plain(peek(0)));
      if (value === undefined) fail("load", `finds nothing stored under the key ${brief(peek(0))}`);
      popNumber();
      stack.push(hold(value));
    },

    outa() {
      need("outa", NUMBER);
      const code = plain(peek(0));
      if (code < 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
        fail("outa", `cannot print ${brief(peek(0))}: no Unicode character has that code`);
      }
      streams.write(String.fromCodePoint(stack.pop()));
    },
    outi() {
      need("outi", NUMBER);
      streams.write(String(popNumber()));
    },
    outn: () => streams.write("\n"),
    read() {
      stack.push(integer(streams.readInteger()));
    },
    dict: () => aside("dict", entries()),
    stack: () => aside("stack", listing(stack)),
    debug: () => aside("debug", listing(stack.slice(-1))),
  };

  function printStack() {
    if (stack.length === 0) return;
    streams.startLine();
    for (const piece of listing(stack)) streams.write(piece);
    streams.write("\n");
  }

  return { at, block: (run, text) => new Block(run, text), place, printStack };
}
