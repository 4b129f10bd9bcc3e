// Stands for the generated module, so that the driver builds here.

export { events } from "./api.js";
export { type Event, nodeName, tokenName } from "./events.js";
