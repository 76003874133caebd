// XXH64 with seed 0, from its specification. It is slow: a few megabytes a second.

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;

const wrap = (value) => BigInt.asUintN(64, value);
const rotate = (value, bits) => wrap((wrap(value) << bits) | (wrap(value) >> (64n - bits)));
const round = (lane, input) => wrap(rotate(lane + input * P2, 31n) * P1);

export function xxh64(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  const nextWord = () => view.getBigUint64((offset += 8) - 8, true);

  let hash = P5;
  if (bytes.length >= 32) {
    let lanes = [P1 + P2, P2, 0n, -P1];
    while (offset + 32 <= bytes.length) lanes = lanes.map((lane) => round(lane, nextWord()));
    hash = rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n);
    for (const lane of lanes) hash = (hash ^ round(0n, lane)) * P1 + P4;
  }
  hash += BigInt(bytes.length);
  while (offset + 8 <= bytes.length) hash = rotate(hash ^ round(0n, nextWord()), 27n) * P1 + P4;
  if (offset + 4 <= bytes.length) {
    hash = rotate(hash ^ (BigInt(view.getUint32(offset, true)) * P1), 23n) * P2 + P3;
    offset += 4;
  }
  for (const byte of bytes.subarray(offset)) hash = rotate(hash ^ (BigInt(byte) * P5), 11n) * P1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * P2);
  hash = wrap((hash ^ (hash >> 29n)) * P3);
  return hash ^ (hash >> 32n);
}
