// The parser's state table, a page at a time, with links both ways.

import { grammar, type Routine, type ThreadStep, type TokenSet, table } from "./data.js";
import { byId, type Child, counted, fill, html, link, setCurrent, spaced } from "./dom.js";

const PAGE = 100;
const MOST_CALLERS = 12;

/** A state, a test of a later token, a step of the threads, or a long set. */
interface Item {
  /** Its place in a link, such as `states/4`. */
  readonly key: string;
  readonly name: string;
  readonly label: string;
  /** `refer` makes a link to another item. */
  describe(refer: Refer): Child[];
}

/** The items of one sort, which are counted and paged together. */
interface Section {
  /** What one of them is called. */
  readonly noun: string;
  readonly items: Item[];
}

type Refer = (key: string, text: string) => Child;

function describeSet(tokens: TokenSet, refer: Refer): Child {
  return typeof tokens === "number" ? refer(`sets/${tokens}`, `set ${tokens}`) : tokens.join(" ");
}

function armTable(arms: [Child, Child[]][]): HTMLElement {
  const cells = arms.flatMap(([when, what]) => [
    html("span", { class: "case" }, [when]),
    html("div", {}, what),
  ]);
  return html("div", { class: "arms" }, cells);
}

function describeRoutine({ instrs, tail }: Routine, refer: Refer): Child[] {
  const steps = instrs.flatMap((instr) => {
    const pushed = /^push (\d+)$/.exec(instr)?.[1];
    return pushed ? ["push ", refer(`states/${pushed}`, pushed), "; "] : [`${instr}; `];
  });
  const arm = (when: Child, body: Routine): [Child, Child[]] => [
    when,
    describeRoutine(body, refer),
  ];
  switch (tail.op) {
    case "jump":
      return [...steps, "jump ", refer(`states/${tail.state}`, `${tail.state}`)];
    case "dispatch": {
      const arms = tail.arms.map(({ tokens, body }) => arm(describeSet(tokens, refer), body));
      return [...steps, "dispatch", armTable([...arms, arm("else", tail.else)])];
    }
    case "peek":
    case "defer": {
      const arms = tail.arms.map(({ choice, body }) => arm(`choice ${choice}`, body));
      const test = tail.test === null ? "" : refer(`tests/${tail.test}`, `test ${tail.test}`);
      return [...steps, `${tail.op} `, test, armTable(arms)];
    }
    default:
      return [...steps, tail.op];
  }
}

function describeThreadStep(step: ThreadStep, refer: Refer): Child[] {
  const to = (id: number) => refer(`steps/${id}`, `step ${id}`);
  const arm = (when: Child, ...what: Child[]): [Child, Child[]] => [when, what];
  switch (step.op) {
    case "expect":
      return [`expect ${step.token}; `, to(step.next)];
    case "call":
      return ["call ", to(step.callee), "; ", to(step.next)];
    case "dispatch": {
      const arms = step.arms.map(({ tokens, next }) => arm(describeSet(tokens, refer), to(next)));
      return ["dispatch", armTable([...arms, arm("else", to(step.else))])];
    }
    case "fork": {
      const arms = step.arms.map(({ choice, next, second }) =>
        arm(
          `choice ${choice}`,
          to(next),
          ...(second === null ? [] : [" if the token after is ", describeSet(second, refer)]),
        ),
      );
      const test =
        step.test === null
          ? []
          : [" unless ", refer(`tests/${step.test}`, `test ${step.test}`), " tells"];
      return ["fork", ...test, armTable(arms)];
    }
    default:
      return [step.op];
  }
}

function tableSections(): Section[] {
  const states = table.states.map(({ id, label, body, sync, step }): Item => {
    const describe = (refer: Refer) => [
      ...describeRoutine(body, refer),
      step === null
        ? ""
        : html("div", {}, ["threads start at ", refer(`steps/${step}`, `step ${step}`)]),
      sync === null
        ? ""
        : html("details", {}, [html("summary", {}, ["sync"]), describeSet(sync, refer)]),
    ];
    return { key: `states/${id}`, name: `${id}`, label, describe };
  });
  const tests = table.tests.map(({ id, cases }): Item => {
    const outcome = (text: string, refer: Refer) =>
      text.startsWith("test ") ? refer(text.replace(" ", "s/"), text) : text;
    const describe = (refer: Refer) => [
      armTable(cases.map((it) => [describeSet(it.tokens, refer), [outcome(it.then, refer)]])),
    ];
    return { key: `tests/${id}`, name: `test ${id}`, label: "a later token", describe };
  });
  const steps = table.steps.map(
    (step): Item => ({
      key: `steps/${step.id}`,
      name: `step ${step.id}`,
      label: "threads",
      describe: (refer) => describeThreadStep(step, refer),
    }),
  );
  const sets = (table.sets ?? []).map(
    (members, id): Item => ({
      key: `sets/${id}`,
      name: `set ${id}`,
      label: "tokens",
      describe: () => [members],
    }),
  );
  const sections = [
    { noun: "parser state", items: states },
    { noun: "test", items: tests },
    { noun: "step", items: steps },
    { noun: "set", items: sets },
  ];
  return sections.filter(({ items }) => items.length > 0);
}

/** Builds the view, and gives the function that goes to the item with a key. */
export function statesView(): (key: string) => void {
  const sections = tableSections();
  const items = sections.flatMap((section) => section.items);
  const callers = new Map(items.map(({ key }) => [key, new Set<Item>()]));
  for (const item of items) {
    item.describe((key) => {
      callers.get(key)?.add(item);
      return "";
    });
  }
  const entries = table.entries.map((state, at) =>
    link(`#states/${state}`, grammar.entries[at] ?? "tokens"),
  );
  fill(byId("entry-index"), entries);
  const sectionLinks = sections.map(({ noun, items }) =>
    link(`#${items[0].key}`, counted(items.length, noun)),
  );
  fill(byId("section-index"), sectionLinks);

  const itemRow = ({ key, name, label, describe }: Item) => {
    const from = [...(callers.get(key) ?? [])].map((caller) => link(`#${caller.key}`, caller.name));
    const more = from.splice(MOST_CALLERS);
    return html("div", { class: "state", "data-key": key }, [
      html("b", {}, [link(`#${key}`, name)]),
      html(
        "div",
        { class: "muted" },
        label.split(/(?<=:)/).flatMap((part) => [part, html("wbr", {})]),
      ),
      html(
        "div",
        {},
        describe((target, text) => link(`#${target}`, text)),
      ),
      html("div", { class: "muted" }, [
        ...(from.length > 0 ? spaced(["from", ...from]) : []),
        more.length > 0
          ? html("details", {}, [html("summary", {}, [`${more.length} more`]), ...spaced(more)])
          : "",
      ]),
    ]);
  };
  const rows = byId("state-rows");
  const filter = byId<HTMLInputElement>("state-filter");
  let section = sections[0];
  let listed = section;
  let first = 0;
  const turnTo = (start: number) => {
    first = start;
    const page = listed.items.slice(first, first + PAGE);
    fill(rows, page.map(itemRow)).scrollTop = 0;
    setCurrent(byId("section-index"), sectionLinks[sections.indexOf(listed)]);
    fill(byId("state-range"), [
      page.length > 0
        ? `${first + 1}–${first + page.length} of ${counted(listed.items.length, listed.noun)}`
        : "Nothing matches",
    ]);
    byId<HTMLButtonElement>("earlier").disabled = first === 0;
    byId<HTMLButtonElement>("later").disabled = first + PAGE >= listed.items.length;
  };
  byId("earlier").addEventListener("click", () => turnTo(first - PAGE));
  byId("later").addEventListener("click", () => turnTo(first + PAGE));
  filter.addEventListener("input", () => {
    const wanted = filter.value.trim();
    const found = items.filter(({ name, label }) => name === wanted || label.includes(wanted));
    listed = wanted === "" ? section : { noun: "result", items: found };
    turnTo(0);
  });
  return (key) => {
    section = sections.find((it) => it.items.some((item) => item.key === key)) ?? sections[0];
    const index = section.items.findIndex((item) => item.key === key);
    filter.value = "";
    listed = section;
    turnTo(Math.max(index, 0) - (Math.max(index, 0) % PAGE));
    const row = index < 0 ? undefined : rows.children[index - first];
    setCurrent(rows, row);
    row?.scrollIntoView({ block: row.clientHeight > rows.clientHeight ? "start" : "center" });
  };
}
