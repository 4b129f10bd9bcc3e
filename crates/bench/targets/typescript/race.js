// Times both parsers on each file, in turns. Both start from a string, so ours pays for encoding it,
// and both skip whitespace. The time is the process's CPU time, garbage collection included.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { events } from "./json.js";
import { peer } from "./peer.js";

const WARM_UP = 10;
const ROUNDS = 101;

function ours(text) {
  let [tokens, nodes, errors] = [0, 0, 0];
  for (const event of events(text, { trivia: false })) {
    if (event.type === "token") tokens++;
    else if (event.type === "enter") nodes++;
    else if (event.type === "error") errors++;
  }
  return [tokens, nodes, errors];
}

function timed(side, text) {
  const began = process.cpuUsage();
  const counts = side(text).join();
  const { user, system } = process.cpuUsage(began);
  return { counts, time: user + system };
}

function race(file) {
  const text = readFileSync(file, "utf8");
  const rounds = Array.from({ length: WARM_UP + ROUNDS }, () => [
    timed(ours, text),
    timed(peer, text),
  ]);
  if (rounds.some(([left, right]) => left.counts !== right.counts)) {
    throw new Error(`${file}: the counts differ`);
  }
  const times = (side) => rounds.slice(WARM_UP).map((round) => round[side].time);
  const [ourTimes, peerTimes] = [0, 1].map((side) => times(side).sort((a, b) => a - b));
  const [best, median] = [0, ROUNDS >> 1].map((rank) => peerTimes[rank] / ourTimes[rank]);
  console.error(`${basename(file)}: best ${best.toFixed(2)}x, median ${median.toFixed(2)}x`);
  return [best, median];
}

const ratios = process.argv.slice(2).map(race);
const mean = (column) =>
  ratios.reduce((product, row) => product * row[column], 1) ** (1 / ratios.length);
console.log(
  `| TypeScript | JSON events | Chevrotain | ${mean(0).toFixed(2)}x | ${mean(1).toFixed(2)}x |`,
);
