// SHA-256, as FIPS 180-4 defines it. Web Crypto's digest is asynchronous, and takes many times as long as a whole cached verify.

const blockBytes = 64;
/** The padding is at least one byte, and then the length in eight bytes. */
const minPaddingBytes = 9;
/** UTF-8 needs at most this many bytes for each UTF-16 code unit. */
const maxBytesPerUnit = 3;

const primes = firstPrimes(64);
const initialState = Int32Array.from(primes.slice(0, 8), (prime) => fractionOfRoot(prime, 2n));
const roundConstants = Int32Array.from(primes, (prime) => fractionOfRoot(prime, 3n));

// All calls share these buffers, so that a hash allocates only its result.
const sharedMessage = new DataView(new ArrayBuffer(2048));
const schedule = new Int32Array(64);
const state = new Int32Array(8);

/**
 * Returns the SHA-256 of a text's UTF-8, as a string of 16 code units that each hold two bytes.
 * A lone surrogate is encoded like any other code point, and not as U+FFFD, so different texts have different hashes.
 */
export function sha256(text: string): string {
  const capacity = text.length * maxBytesPerUnit + minPaddingBytes + blockBytes;
  const message = capacity <= sharedMessage.byteLength ? sharedMessage : new DataView(new ArrayBuffer(capacity));
  const length = pad(message, encode(text, message));

  for (let i = 0; i < 8; i++) state[i] = initialState[i] as number;
  for (let offset = 0; offset < length; offset += blockBytes) compress(message, offset);

  // The text is a secret, and the schedule is enough to recover its last block.
  schedule.fill(0);
  return stateAsText();
}

/** Writes the text at the start of the message, and returns the number of bytes. */
function encode(text: string, message: DataView): number {
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      message.setUint8(length++, unit);
      continue;
    }

    const point = text.codePointAt(i) as number;
    if (point < 0x800) {
      message.setUint8(length++, 0xc0 | (point >> 6));
    } else if (point < 0x10000) {
      message.setUint8(length++, 0xe0 | (point >> 12));
      message.setUint8(length++, 0x80 | ((point >> 6) & 0x3f));
    } else {
      message.setUint8(length++, 0xf0 | (point >> 18));
      message.setUint8(length++, 0x80 | ((point >> 12) & 0x3f));
      message.setUint8(length++, 0x80 | ((point >> 6) & 0x3f));
      i++;
    }
    message.setUint8(length++, 0x80 | (point & 0x3f));
  }
  return length;
}

/** Fills the last block, and returns the new length. The rest of the message must be zeros. */
function pad(message: DataView, length: number): number {
  const paddedLength = Math.ceil((length + minPaddingBytes) / blockBytes) * blockBytes;
  message.setUint8(length, 0x80);
  // These are the two halves of the length in bits.
  message.setUint32(paddedLength - 8, length >>> 29);
  message.setUint32(paddedLength - 4, length << 3);
  return paddedLength;
}

/** Mixes one block into the state, and leaves zeros in the block's place. The variables have the standard's names. */
function compress(message: DataView, offset: number): void {
  for (let t = 0; t < 16; t++) {
    schedule[t] = message.getInt32(offset + 4 * t);
    message.setInt32(offset + 4 * t, 0);
  }
  for (let t = 16; t < 64; t++) {
    const x = schedule[t - 15] as number;
    const y = schedule[t - 2] as number;
    const sigma0 = rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3);
    const sigma1 = rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10);
    schedule[t] = sigma1 + (schedule[t - 7] as number) + sigma0 + (schedule[t - 16] as number);
  }

  let a = state[0] as number;
  let b = state[1] as number;
  let c = state[2] as number;
  let d = state[3] as number;
  let e = state[4] as number;
  let f = state[5] as number;
  let g = state[6] as number;
  let h = state[7] as number;
  for (let t = 0; t < 64; t++) {
    const sum0 = rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22);
    const sum1 = rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25);
    const choice = g ^ (e & (f ^ g));
    const majority = (a & b) | (c & (a | b));
    const t1 = (h + sum1 + choice + (roundConstants[t] as number) + (schedule[t] as number)) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + t1) | 0;
    d = c;
    c = b;
    b = a;
    a = (t1 + sum0 + majority) | 0;
  }
  addToState(0, a);
  addToState(1, b);
  addToState(2, c);
  addToState(3, d);
  addToState(4, e);
  addToState(5, f);
  addToState(6, g);
  addToState(7, h);
}

function rotate(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

function addToState(index: number, word: number): void {
  state[index] = (state[index] as number) + word;
}

function stateAsText(): string {
  // biome-ignore format: each line has four words
  return String.fromCharCode(
    high(0), low(0), high(1), low(1), high(2), low(2), high(3), low(3),
    high(4), low(4), high(5), low(5), high(6), low(6), high(7), low(7),
  );
}

function high(index: number): number {
  return (state[index] as number) >>> 16;
}

function low(index: number): number {
  return (state[index] as number) & 0xffff;
}

function firstPrimes(count: number): number[] {
  const found: number[] = [];
  for (let candidate = 2; found.length < count; candidate++) {
    if (found.every((prime) => candidate % prime !== 0)) found.push(candidate);
  }
  return found;
}

/** Returns the first 32 bits after the point of a square or cube root. Math.cbrt need not be exact, so this uses integers. */
function fractionOfRoot(value: number, degree: bigint): number {
  const scaled = BigInt(value) << (32n * degree);
  let root = 0n;
  for (let bit = 1n << 36n; bit > 0n; bit >>= 1n) {
    if ((root | bit) ** degree <= scaled) root |= bit;
  }
  return Number(BigInt.asIntN(32, root));
}
