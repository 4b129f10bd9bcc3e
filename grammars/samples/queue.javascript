#!/usr/bin/env node
// Runs jobs a few at a time, and reports how long they took.

import settings from "./settings.json" with { type: "json" }
import { setTimeout as sleep } from "node:timers/promises"

const DURATION = /^(?<count>\d+)\s*(?<unit>ms|s)$/i

export function milliseconds(text) {
  const { count, unit = "ms" } = DURATION.exec(text)?.groups ?? {}
  if (!count) throw new RangeError(`not a duration: ${text}`)
  if (unit) /^s$/i.test(unit) && console.debug("seconds")
  return count * (unit === "s" ? 1_000 : 1)
}

export default class Queue extends EventTarget {
  static #made = 0
  #jobs = []
  width = settings.width ?? 2

  static { this.empty = new this() }

  constructor(...jobs) {
    super()
    this.#jobs.push(...jobs)
    ++Queue.#made
  }

  get size() { return this.#jobs.length }

  async *[Symbol.asyncIterator]() {
    while (this.size > 0) {
      const batch = this.#jobs.splice(0, this.width)
      yield* await Promise.all(batch.map(async ({ name, wait }, index) => {
        const start = Date.now()
        await sleep(milliseconds(wait))
        return { name, index, seconds: (Date.now() - start) / 1e3 }
      }))
    }
  }
}

let slowest = 0, last
report: for await (const { name, seconds } of new Queue(...settings.jobs)) {
  switch (typeof name) {
    case "undefined": continue report
    default: [last, slowest] = [name, Math.max(slowest, seconds)]
  }
  console.log(`${name}: ${seconds > 1 ? `${seconds.toFixed(1)} s` : "quick"}`)
}

for (var key in settings) if (!(key in Queue.empty)) delete settings[key]; else break
