// Stands for the generated module, so that the driver builds here.

export { events } from "./runtime/api.js";
export { type Event, nodeName, tokenName } from "./runtime/events.js";
