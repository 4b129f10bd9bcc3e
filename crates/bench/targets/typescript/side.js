// One side of the race: `side.js ours|peer FILE` parses the file once for each message, and answers
// with its counts and the CPU time since its last answer, which takes in the collector's threads.

import { readFileSync } from "node:fs";
import { events } from "./json.js";
import { peer } from "./peer.js";

function ours(text) {
  let [tokens, nodes, errors] = [0, 0, 0];
  for (const event of events(text, { trivia: false })) {
    if (event.type === "token") tokens++;
    else if (event.type === "enter") nodes++;
    else if (event.type === "error") errors++;
  }
  return [tokens, nodes, errors];
}

const side = { ours, peer }[process.argv[2]];
const text = readFileSync(process.argv[3], "utf8");
let spent = 0;

process.on("message", () => {
  const counts = side(text).join();
  const { user, system } = process.cpuUsage();
  process.send({ counts, time: user + system - spent });
  spent = user + system;
});
