// The rules: an index, and a card with a diagram for each.

import { type Expression, grammar, type IdRanges, idsIn, type Rule } from "./data.js";
import { byId, fill, html, link, setCurrent, spaced, span } from "./dom.js";
import { prose } from "./prose.js";
import { railroad } from "./railroad.js";

const DECISION_NOUNS: Record<string, string> = {
  "|": "the choice",
  "?": "the option",
  "*": "the loop",
  "+": "the loop",
  operators: "the operators",
};

function callees(expression: Expression): number[] {
  if ("items" in expression) return expression.items.flatMap(callees);
  if ("item" in expression) return callees(expression.item);
  return expression.type === "rule" ? [expression.id] : [];
}

function ruleCard(rule: Rule, users: Set<number>): HTMLElement {
  const details = html("details", {}, [html("summary", {}, ["FIRST, FOLLOW and uses"])]);
  const tokenLinks = (ids: IdRanges) =>
    idsIn(ids).map((id) => link(`#token/${id}`, grammar.spellings[id]));
  const addFacts = () => {
    const facts = Object.entries({
      FIRST: tokenLinks(rule.first),
      FOLLOW: tokenLinks(rule.follow),
      "Used by": [...users].map((id) => link(`#rules/${id}`, grammar.rules[id].name)),
    });
    const cells = facts.flatMap(([name, links]) => [
      span("muted", name),
      html("span", {}, spaced(links)),
    ]);
    details.append(html("div", { class: "facts" }, cells));
  };
  details.addEventListener("toggle", addFacts, { once: true });
  const traits = [
    rule.fragment ? "fragment" : "",
    rule.unbounded ? "@unbounded" : "",
    rule.k > 0 ? `k = ${rule.k}` : "",
  ];
  const deferred = rule.deferred.flatMap(({ kind, line, column, tokens }) => [
    span("muted", `Defers ${DECISION_NOUNS[kind] ?? kind} at ${line}:${column} on`),
    html("span", {}, spaced(tokenLinks(tokens))),
  ]);
  return html("article", { class: "card" }, [
    html("h2", {}, [rule.name]),
    span("muted", traits.filter((trait) => trait).join(", ")),
    rule.doc ? prose(rule.doc) : "",
    html("div", { class: "diagram" }, [railroad(rule)]),
    deferred.length > 0 ? html("div", { class: "facts deferred" }, deferred) : "",
    details,
  ]);
}

/** Builds the view, and gives the function that goes to a rule. */
export function rulesView(): (place: number[]) => void {
  const users = grammar.rules.map(() => new Set<number>());
  grammar.rules.forEach((rule, id) => {
    for (const callee of rule.alternatives.flatMap(({ body }) => callees(body)))
      users[callee].add(id);
  });
  const cards = grammar.rules.map((rule, id) => ruleCard(rule, users[id]));
  const links = grammar.rules.map((rule, id) => {
    const entry = link(`#rules/${id}`, rule.name);
    entry.classList.toggle("defers", rule.deferred.length > 0);
    return entry;
  });
  const none = html("p", { class: "card muted" }, [
    "This grammar has no rules: it is just a lexer.",
  ]);
  fill(byId("rule-cards"), cards.length > 0 ? cards : [none]);
  fill(byId("rule-index"), links);
  const filter = byId<HTMLInputElement>("rule-filter");
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const entry of links) entry.hidden = !entry.textContent.toLowerCase().includes(wanted);
  });
  return ([id]) => {
    setCurrent(byId("rule-cards"), cards[id]);
    setCurrent(byId("rule-index"), links[id]);
    cards[id]?.scrollIntoView();
    links[id]?.scrollIntoView({ block: "nearest" });
  };
}
