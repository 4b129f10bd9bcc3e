// Uses the explorer's pages as a person would, and holds what they show to the interpreter.

const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const [binary, kept] = process.argv.slice(2);
const folder = path.resolve(kept ?? fs.mkdtempSync(path.join(os.tmpdir(), "explore-")));
const shipped = (name) => path.join(__dirname, "../../grammars", name);
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function save(name, text) {
  fs.writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

function ellkay(words, input) {
  return spawnSync(binary, words, { input, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** A page, and ways to look at it. */
class Visit {
  constructor(page, name) {
    this.page = page;
    this.name = name;
  }

  async open(...words) {
    const out = path.join(folder, `${this.name}.html`);
    const made = ellkay(["explore", ...words, "--out", out]);
    assert.equal(made.status, 0, made.stderr);
    await this.page.goto(pathToFileURL(out).href);
  }

  /** Waits for an element that holds this text. */
  sees(selector, text) {
    return this.page.locator(selector, { hasText: text }).first().waitFor();
  }

  click(selector, text) {
    return this.page.locator(selector, { hasText: text }).first().click();
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  selection() {
    return this.page.$eval("#source", (it) => it.value.slice(it.selectionStart, it.selectionEnd));
  }

  async shoot(view) {
    if (kept) await this.page.screenshot({ path: path.join(folder, `${this.name}-${view}.png`) });
  }

  /** Opens the other three tabs. None may hold so many elements that it gets slow. */
  async tour() {
    const signs = { Rules: "#rule-cards .card", Lexer: "#dfa a", States: ".state" };
    for (const [tab, sign] of Object.entries(signs)) {
      await this.click(".tab", tab);
      await this.sees(sign, "");
      assert.ok((await this.page.locator("main:not([hidden]) *").count()) < 20_000, tab);
      const overflowing = await this.page.$$eval("main:not([hidden]) svg a", (boxes) => {
        const width = (box, part) => box.querySelector(part).getBBox().width;
        return boxes.filter((box) => width(box, "text") > width(box, "rect")).length;
      });
      assert.equal(overflowing, 0);
      await this.shoot(tab.toLowerCase());
    }
  }

  /** The page's errors and its count of tokens must be the interpreter's. */
  async agreesWith(grammar, text) {
    const lines = ellkay(["parse", grammar, "-", "--format", "events"], text).stdout.split("\n");
    const errors = lines.flatMap((line) => /^error \S+ (.*)/.exec(line)?.[1] ?? []);
    assert.deepEqual((await this.texts("#errors .clip")).slice(0, 5), errors.slice(0, 5));
    await this.sees("#verdict", errors.length > 0 ? `${errors.length} error` : "No errors");
    await this.page.check("#trivia");
    const tokens = lines.filter((line) => /^(token|garbage) /.test(line)).length;
    assert.deepEqual(await this.texts("#token-count"), [tokens.toLocaleString("en")]);
    await this.page.uncheck("#trivia");
  }
}

const SELECTED = '.row[aria-selected="true"]';

const tests = {
  async json(visit, page) {
    const grammar = shipped("json.grammar");
    const text = '{\n  "name": "Zoë 😀",\n  "tags": [1, 2.5, true],\n  "more": {"deep": null}\n}\n';
    await visit.open(grammar, save("sample.json", text));
    await visit.agreesWith(grammar, text);

    // From the lists to the text, past characters of two and four bytes.
    await visit.click("#tree .row", "array");
    assert.equal(await visit.selection(), "[1, 2.5, true]");
    assert.equal((await visit.texts("#paint .marked")).join(""), "[1, 2.5, true]");
    await page.keyboard.press("ArrowLeft");
    assert.ok(!(await visit.texts("#tree .row")).join().includes("2.5"));
    await page.keyboard.press("ArrowRight");
    await visit.click("#tokens .row", "2.5");
    await visit.sees(`#tree ${SELECTED}`, "2.5");
    assert.equal(await visit.selection(), "2.5");

    // From the text to the lists, and an error that comes and goes with one key.
    await page.focus("#source");
    await page.keyboard.press("Shift+ArrowRight");
    await visit.sees(`#tree ${SELECTED}`, "array");
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Backspace");
    await visit.agreesWith(grammar, text.replace("5,", "5"));
    await visit.click("#errors .row", "3:19");
    assert.equal(await visit.selection(), "true");
    await visit.shoot("editor");
    await page.focus("#source");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type(",");
    await visit.sees("#verdict", "No errors");

    await page.fill("#source", '"a": 1');
    await visit.sees("#verdict.faulty", "");
    await page.selectOption("#entry", "member");
    await visit.sees("#verdict", "No errors");

    await visit.tour();
    const jump = page.locator(".state .arms a").first();
    const target = await jump.textContent();
    await jump.click();
    await visit.sees(".state[aria-current] b", target);
    await visit.click(".tab", "Rules");
    await visit.click(".diagram a", "object");
    await visit.sees(".card[aria-current] h2", "object");
    await visit.click(".diagram a", "NUMBER");
    await visit.sees("#token-index [aria-current]", "NUMBER");
    assert.ok((await visit.texts("#dfa .accepting")).every((it) => it.endsWith("NUMBER")));
    await visit.click("#dfa .accepting", "");
    await visit.sees("#dfa-state", "Accepts");
    await visit.shoot("token");
    await page.goBack();
    await page.goBack();
    await visit.sees(".card[aria-current] h2", "object");
  },

  async lua(visit, page) {
    const [grammar, sample] = ["lua.grammar", "samples/tally.lua"].map(shipped);
    const text = fs.readFileSync(sample, "utf8");
    await visit.open(grammar, sample);
    await visit.agreesWith(grammar, text);
    const broken = text.replace(" then", "");
    await page.fill("#source", broken);
    await visit.agreesWith(grammar, broken);
    await visit.click("#errors .row", "");
    await visit.shoot("editor");
    await visit.tour();
  },

  async python(visit, page) {
    const grammar = shipped("python.grammar");
    const text = fs.readFileSync(shipped("samples/calculator.py"), "utf8").repeat(50);
    await visit.open(grammar, save("long.py", text));
    await visit.agreesWith(grammar, text);
    assert.ok((await page.locator("#editor-view *").count()) < 2000);
    await page.focus("#source");
    await page.keyboard.press("Control+End");
    await page.keyboard.type("last");
    await visit.sees(`#tree ${SELECTED}`, "last");
    await visit.sees("#paint .marked", "last");
    await visit.shoot("editor");
    await visit.tour();
    await page.click("#later");
    await visit.sees("#state-range", "101–200");
    // Every state can be reached, though not all are drawn at once.
    await visit.click(".tab", "Lexer");
    await page.check("#wide");
    await visit.shoot("wide");
    const last = /of ([\d,]+) states/.exec((await visit.texts("#dfa-note"))[0])[1].replace(",", "");
    await page.goto(`${page.url().split("#")[0]}#lexer/0/0/${last}`);
    await visit.sees("#dfa [aria-current]", last);
  },

  async hostile(visit, page) {
    const markup = "</script><!--<img src=x onerror=alert(1)>&amp;{data}";
    const grammar = save(
      "<b>&.grammar",
      `/// ${markup}\nr = ("${markup}" | "<script>")*;\nWS = /\\s+/ -> skip;`,
    );
    const text = `${markup}\n<script>\u2028</textarea>\0`;
    await visit.open(grammar, save("hostile.txt", text));
    assert.equal(await page.inputValue("#source"), text);
    assert.deepEqual(await visit.texts("#paint"), [text]);
    await visit.agreesWith(grammar, text);
    await visit.tour();
    assert.deepEqual(await visit.texts(".card p"), [markup]);
    assert.deepEqual(await visit.texts("h1"), ["<b>&.grammar"]);
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.locator("script").count(), 3);
  },

  async modes(visit, page) {
    const grammar = save(
      "modes.grammar",
      'BREAK = "\\r\\n"; OPEN = "<" -> push(tag); @mode(tag) { NAME = /[a-z]+/; CLOSE = ">" -> pop; }',
    );
    const text = "\r\n\r\n<ab>";
    await visit.open(grammar, save("modes.txt", text));
    await visit.agreesWith(grammar, text);
    assert.deepEqual(await visit.texts("#tokens .span"), [
      "default",
      "default",
      "default",
      "tag",
      "tag",
    ]);
    await visit.click("#tree .row", "5..7");
    assert.equal(await visit.selection(), "ab");
    await page.selectOption("#breaks", "LF");
    await visit.agreesWith(grammar, "\n\n<ab>");
    await visit.tour();
    await visit.click(".tab", "Lexer");
    await page.selectOption("#mode", "tag");
    await visit.sees("#dfa .accepting", "CLOSE");
  },

  async automata(visit, page) {
    const grammar = save(
      "automata.grammar",
      'END = ";" -> follows(NAME); NAME = "n"; PATH = "nn" -> instead_of(NAME); r = PATH NAME END;',
    );
    await visit.open(grammar);
    await visit.click(".tab", "Lexer");
    assert.deepEqual(await visit.texts("#mode option"), [
      "default, when not_follows(NAME)",
      "default, when follows(NAME)",
      "rescan for PATH",
    ]);
    await page.selectOption("#mode", "default, when follows(NAME)");
    await visit.click("#token-index a", "END");
    await visit.sees("#dfa-state p", "when follows(NAME)");
    await visit.sees("#dfa-state code", "follows(NAME)");
    await visit.shoot("lexer");
    await page.selectOption("#mode", "rescan for PATH");
    await visit.sees("#dfa .accepting", "PATH");
  },

  async deferring(visit, page) {
    const grammar = path.join(__dirname, "../targets/tree-sitter/readings.grammar");
    const text = "a.b.c.d = (x = y) => z;\na.b.c.d();\n";
    await visit.open(grammar, save("readings.txt", text));
    await visit.sees("#summary", "deferred decisions");
    await visit.agreesWith(grammar, text);
    await visit.sees("#tree .row", "lambda");
    await page.fill("#source", text.replace("=>", ""));
    await visit.agreesWith(grammar, text.replace("=>", ""));
    await visit.tour();

    await visit.click(".tab", "Rules");
    await visit.click("#rule-index .defers", "_statement");
    await visit.sees(".card[aria-current] .deferred", "Defers the choice at");
    await visit.shoot("deferred");
    await visit.click(".card[aria-current] .deferred a", "NAME");
    await visit.sees("#token-index [aria-current]", "NAME");

    await visit.click(".tab", "States");
    await page.fill("#state-filter", "_statement:choose");
    await visit.sees(".state", "defer");
    await visit.shoot("defer");
    await visit.click('.state a[href^="#steps/"]', "");
    await visit.sees(".state[aria-current]", "dispatch");
    await page.fill("#state-filter", "threads");
    await visit.sees(".state", "call step");
  },

  async deferredTrees(visit, page) {
    const grammar = path.join(__dirname, "../targets/typescript/calls.grammar");
    await visit.open(grammar, save("call.txt", "a.b();"));
    // Only the end tells the first two apart.
    for (const text of ["a.b().c();", "a.b().c=d;", "a.b(.c=d;", "a.b)))c"]) {
      await page.fill("#source", text);
      await visit.agreesWith(grammar, text);
      const tree = ellkay(["parse", grammar, "-", "--format", "sexp"], text).stdout;
      const nodes = Array.from(tree.matchAll(/\(([a-z]+)/g), ([, name]) => name);
      assert.deepEqual(await visit.texts("#tree .row b"), nodes);
    }
    const costly = `!${"a".repeat(3001)}`;
    await page.fill("#source", costly);
    await visit.agreesWith(grammar, costly);
    await visit.sees("#errors .clip", "limit on work");
  },

  async wide(visit, page) {
    const each = (count, part) => Array.from({ length: count }, (_, n) => part(n)).join("");
    const grammar = save(
      "wide.grammar",
      `WS = " " -> skip; ${each(300, (n) => `@soft(NAME) K${n} = "k${n}";`)} NAME = /\\w+/;
      ${each(12, (n) => `@mode(m${n}) extends default; @mode(m${n}) END${n} = "}" -> pop;`)}
      ${each(12, (n) => `OPEN${n} = "{${n}" -> push(m${n});`)}
      file = (NAME "=" NAME${each(300, (n) => ` | K${n} NAME ";"`)} | OPEN11 file END11)*;`,
    );
    const text = "k299 k0; {11 k7 = é } k64 = ;";
    await visit.open(grammar, save("wide.txt", text));
    await visit.agreesWith(grammar, text);
    await visit.click(".tab", "States");
    await visit.click("#state-rows a", /^set \d+$/);
    await visit.sees("#state-rows .state", "K0..NAME");

    // The modes have their states in common, and each shows its own as the dump does.
    const dump = ellkay(["dump", "dfa", grammar, "--mode", "m11", "--format", "json"]);
    const { states } = JSON.parse(dump.stdout).modes[0];
    const closed = states.find(({ accepts }) => accepts[0]?.token === "END11");
    await page.evaluate((place) => location.assign(place), `#lexer/12/0/${closed.id}`);
    await visit.sees("#dfa-state .case", "END11");
    await visit.sees("#dfa-note", `of ${states.length - 1} states`);
  },

  async deep(visit, page) {
    await visit.open(shipped("json.grammar"));
    await visit.sees("#verdict", "1 error");
    await page.fill("#source", `${"[".repeat(30_000)}7${"]".repeat(30_000)}`);
    await visit.sees("#verdict", "No errors");
    await page.$eval("#source", (it) => it.setSelectionRange(30_000, 30_001));
    await visit.sees(`#tree ${SELECTED}`, "[30001]");
  },
};

async function main() {
  fs.mkdirSync(folder, { recursive: true });
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: FLAGS });
  let failed = 0;
  for (const [name, test] of Object.entries(tests)) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
    const surprises = [];
    page.on("pageerror", (error) => surprises.push(error.stack));
    page.on("console", (message) => surprises.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || surprises.push(request.url()));
    try {
      await test(new Visit(page, name), page);
      assert.deepEqual(surprises, []);
    } catch (error) {
      failed++;
      console.log(`FAIL ${name}:`, error, surprises);
    }
    await page.close();
  }
  await browser.close();
  if (!kept) fs.rmSync(folder, { recursive: true });
  console.log(`explore: ${Object.keys(tests).length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

main();
