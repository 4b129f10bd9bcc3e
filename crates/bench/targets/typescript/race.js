// Times both parsers on each file, in turns. Both start from a string, so ours pays for encoding it,
// and both skip whitespace. Each has a process of its own, so that it pays for its own garbage alone.

import { fork } from "node:child_process";
import { once } from "node:events";
import { basename } from "node:path";

const WARM_UP = 10;
const ROUNDS = 101;

async function timed(side) {
  side.send("go");
  const [answer] = await once(side, "message");
  return answer;
}

async function race(file) {
  const sides = ["ours", "peer"].map((name) =>
    fork(new URL("side.js", import.meta.url), [name, file]),
  );
  const rounds = [];
  while (rounds.length < WARM_UP + ROUNDS) {
    rounds.push([await timed(sides[0]), await timed(sides[1])]);
  }
  for (const side of sides) side.disconnect();
  if (rounds.some(([left, right]) => left.counts !== right.counts)) {
    throw new Error(`${file}: the counts differ`);
  }
  const times = (side) => rounds.slice(WARM_UP).map((round) => round[side].time);
  const [ourTimes, peerTimes] = [0, 1].map((side) => times(side).sort((a, b) => a - b));
  const [best, median] = [0, ROUNDS >> 1].map((rank) => peerTimes[rank] / ourTimes[rank]);
  console.error(`${basename(file)}: best ${best.toFixed(2)}x, median ${median.toFixed(2)}x`);
  return [best, median];
}

const ratios = [];
for (const file of process.argv.slice(2)) ratios.push(await race(file));
const mean = (column) =>
  ratios.reduce((product, row) => product * row[column], 1) ** (1 / ratios.length);
console.log(
  `| TypeScript | JSON events | Chevrotain | ${mean(0).toFixed(2)}x | ${mean(1).toFixed(2)}x |`,
);
