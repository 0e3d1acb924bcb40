/** Where the halves of a double lie in a view of 32-bit words. */
const [LOW, HIGH] = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? [0, 1] : [1, 0];

/** Doubles, as two words each, and the rows that they came from. */
interface Entries {
  readonly numbers: Float64Array;
  readonly words: Int32Array;
  readonly rows: Int32Array;
}

function entries(count: number): Entries {
  const numbers = new Float64Array(count);
  return { numbers, words: new Int32Array(numbers.buffer), rows: new Int32Array(count) };
}

/** The distinct numbers, ascending, and each cell's position among them; past them for NaN. */
export function rankNumbers(cells: ArrayLike<number>): { values: Float64Array; codes: Int32Array } {
  const present = entries(cells.length);
  let count = 0;
  for (let row = 0; row < cells.length; row++) {
    if (Number.isNaN(cells[row])) continue;
    // Adding 0 turns -0 into 0.
    present.numbers[count] = cells[row] + 0;
    present.rows[count++] = row;
  }
  const { numbers, rows } = radixSort(present, count);
  const codes = new Int32Array(cells.length).fill(-1);
  let distinct = 0;
  for (let at = 0; at < count; at++) {
    if (distinct === 0 || numbers[at] !== numbers[distinct - 1]) numbers[distinct++] = numbers[at];
    codes[rows[at]] = distinct - 1;
  }
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0) codes[row] = distinct;
  return { values: numbers.slice(0, distinct), codes };
}

/** Byte by byte from the least significant, so that loading takes linear time. */
function radixSort(unsorted: Entries, count: number): Entries {
  let [from, to] = [unsorted, entries(count)];
  const next = new Int32Array(256);
  for (let byte = 0; byte < 8; byte++) {
    const { words, numbers, rows } = from;
    next.fill(0);
    for (let at = 0; at < count; at++) next[digit(words, at, byte)]++;
    if (next.includes(count)) continue;
    for (let value = 0, start = 0; value < 256; value++) {
      const size = next[value];
      next[value] = start;
      start += size;
    }
    for (let at = 0; at < count; at++) {
      const place = next[digit(words, at, byte)]++;
      to.numbers[place] = numbers[at];
      to.rows[place] = rows[at];
    }
    [from, to] = [to, from];
  }
  return from;
}

/** Doubles order as integers once a positive's sign bit, and all a negative's bits, are flipped. */
function digit(words: Int32Array, at: number, byte: number): number {
  const high = words[2 * at + HIGH];
  const key = byte < 4 ? words[2 * at + LOW] ^ (high >> 31) : high ^ ((high >> 31) | (1 << 31));
  return (key >>> (8 * (byte & 3))) & 255;
}
