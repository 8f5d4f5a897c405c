// The objects. A number is a safe integer or else a Big. Bigs and Lists count their holders: an array
// with one holder changes in place, and what has none stops counting against the memory limit.
function createValues(LIMITS, Stop) {
  const [OVERHEAD_BYTES, ELEMENT_BYTES] = [96, 16];
  const MARK = Symbol("[");
  let liveBytes = 0;

  function charge(bytes) {
    liveBytes += bytes;
    if (liveBytes > LIMITS.bytes.most) throw Stop.at(LIMITS.bytes);
  }

  class Block {
    constructor(run, text) {
      this.run = run;
      this.text = text;
    }

    toString() {
      return this.text();
    }
  }

  // A BigInt does not tell its size, but comparing it with these is quick.
  const SIZES = [];
  for (let bits = 64; bits <= LIMITS.bits.most; bits *= 2) {
    SIZES.push({ above: 1n << BigInt(bits), below: -1n << BigInt(bits), bytes: bits / 8 + OVERHEAD_BYTES });
  }

  class Big {
    constructor(value) {
      const size = SIZES.find(({ above, below }) => value < above && value > below);
      if (!size) throw Stop.at(LIMITS.bits);
      charge(size.bytes);
      this.value = value;
      this.bytes = size.bytes;
      this.holders = 1;
    }
  }

  const weightOf = (item) => (item instanceof List ? item.weight + 1 : 1);

  class List {
    static of(items) {
      return new List(items, items.reduce((weight, item) => weight + weightOf(item), 0));
    }

    constructor(items, weight) {
      this.items = items;
      // The count of elements at every depth.
      this.weight = 0;
      this.holders = 1;
      this.grow(weight, OVERHEAD_BYTES + items.length * ELEMENT_BYTES);
    }

    grow(weight, bytes) {
      this.weight += weight;
      if (this.weight > LIMITS.elements.most) throw Stop.at(LIMITS.elements);
      charge(bytes);
    }

    unshared() {
      if (this.holders === 1) return this;
      this.holders--;
      return new List(this.items.map(hold), this.weight);
    }

    push(item) {
      this.grow(weightOf(item), ELEMENT_BYTES);
      // `push` would reserve room for 17, which millions of small arrays cannot afford.
      if (this.items.length < 4) this.items = this.items.concat([item]);
      else this.items.push(item);
    }

    pop() {
      const item = this.items.pop();
      this.grow(-weightOf(item), -ELEMENT_BYTES);
      return item;
    }

    set(index, item) {
      this.grow(weightOf(item) - weightOf(this.items[index]), 0);
      release(this.items[index]);
      this.items[index] = item;
    }
  }

  const isCounted = (value) => typeof value === "object" && !(value instanceof Block);

  function hold(value) {
    if (isCounted(value)) value.holders++;
    return value;
  }

  function release(value) {
    if (isCounted(value) && --value.holders === 0) free(value);
  }

  // Arrays can be millions deep, so neither this nor `listing` recurses.
  function free(value) {
    for (const unheld = []; value; value = unheld.pop()) {
      if (value instanceof Big) {
        liveBytes -= value.bytes;
        continue;
      }
      liveBytes -= OVERHEAD_BYTES + value.items.length * ELEMENT_BYTES;
      for (const item of value.items) if (isCounted(item) && --item.holders === 0) unheld.push(item);
    }
  }

  const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
  const integer = (big) => (big <= SAFE && big >= -SAFE ? Number(big) : new Big(big));
  const isNumber = (value) => typeof value === "number" || value instanceof Big;
  const plain = (number) => (typeof number === "number" ? number : number.value);

  function typeOf(value) {
    if (isNumber(value)) return "a number";
    return value instanceof List ? "an array" : value instanceof Block ? "a block" : "a mark";
  }

  // The text of objects joined by commas, in pieces.
  function* listing(objects) {
    const [open, done] = [[objects], [0]];
    while (open.length > 0) {
      const level = open.length - 1;
      const index = done[level]++;
      if (index === open[level].length) {
        open.pop();
        done.pop();
        if (level > 0) yield " ]";
        continue;
      }
      const value = open[level][index];
      const separator = level > 0 ? " " : index > 0 ? "," : "";
      yield separator + (isNumber(value) ? plain(value) : value instanceof Block ? value : "[");
      if (value instanceof List) {
        open.push(value.items);
        done.push(0);
      }
    }
  }

  function abridged(pieces, length) {
    let text = "";
    for (const piece of pieces) {
      text += piece;
      if (text.length > length) return `${text.slice(0, length)}…`;
    }
    return text;
  }

  const brief = (value) => abridged(listing([value]), 40);

  return { MARK, Block, List, hold, release, isNumber, plain, integer, typeOf, brief, abridged, listing };
}
