// Shows the view that the address names, so that links and the back button work. A view is built
// when it is first shown.

import { lexerView, tokenPlace } from "./automata.js";
import { grammar, table } from "./data.js";
import { byId, counted, fill, setCurrent } from "./dom.js";
import { Editor } from "./editor.js";
import { rulesView } from "./rules.js";
import { statesView } from "./states.js";

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

const views = {
  editor: once(() => new Editor()),
  rules: once(rulesView),
  lexer: once(lexerView),
  states: once(statesView),
};

function openView<Name extends keyof typeof views>(name: Name): (typeof views)[Name] {
  for (const other of Object.keys(views)) byId(`${other}-view`).hidden = other !== name;
  setCurrent(byId("tabs"), document.querySelector(`#tabs [href="#${name}"]`));
  return views[name];
}

function route(): void {
  const key = location.hash.slice(1);
  const [name, ...rest] = key.split("/");
  const place = rest.map(Number);
  if (name === "rules") openView("rules")()(place);
  else if (name === "lexer") openView("lexer")()(place);
  else if (name === "token") openView("lexer")()(tokenPlace(place[0]));
  else if (["states", "tests", "steps", "sets"].includes(name)) openView("states")()(key);
  else openView("editor")();
}

document.title = `${grammar.name} · Ellkay`;
fill(byId("name"), [grammar.name]);
const figures = [
  ...(grammar.rules.length > 0 ? [`LL(${Math.max(grammar.k, 1)})`] : []),
  ...(grammar.deferred > 0 ? [counted(grammar.deferred, "deferred decision")] : []),
  counted(grammar.rules.length, "rule"),
  counted(grammar.tokens.filter(({ modes }) => modes.length > 0).length, "token"),
  counted(grammar.modes.length, "mode"),
  counted(table.states.length, "parser state"),
];
fill(byId("summary"), [figures.join(" · ")]);
addEventListener("hashchange", route);
route();
