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

/** The class and the text of each token that the language server colours, in a text of ASCII. */
function servedColours(grammar, text) {
  const textDocument = { uri: "file:///input", text };
  const bodies = [
    { id: 1, method: "initialize", params: {} },
    { method: "textDocument/didOpen", params: { textDocument } },
    { id: 2, method: "textDocument/semanticTokens/full", params: { textDocument } },
  ].map((message) => JSON.stringify(message));
  const input = bodies
    .map((it) => `Content-Length: ${Buffer.byteLength(it)}\r\n\r\n${it}`)
    .join("");
  const replies = ellkay(["lsp", "--grammar", grammar], input).stdout.split(/Content-Length: \d+/);
  const [{ capabilities }, { data }] = replies
    .slice(1)
    .flatMap((it) => JSON.parse(it).result ?? []);
  const classes = capabilities.semanticTokensProvider.legend.tokenTypes;
  const [lines, found] = [text.split("\n"), []];
  for (let at = 0, line = 0, column = 0; at < data.length; at += 5) {
    line += data[at];
    column = data[at + 1] + (data[at] > 0 ? 0 : column);
    found.push([classes[data[at + 3]], lines[line].slice(column, column + data[at + 2])]);
  }
  return found;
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
    const [states] = /[\d,]+ parser states?$/.exec((await this.texts("#summary"))[0]);
    await this.sees("#state-range", `of ${states}`);
    await this.sees("#section-index [aria-current]", states);
    const legend = (await this.texts("#legend dt")).flatMap((terms) => terms.split(", "));
    for (const row of await this.texts(".state > :nth-child(3)")) {
      assert.ok(
        legend.some((term) => row.startsWith(term)),
        `the legend does not explain ${row}`,
      );
    }
  }

  /** The page's errors and its count of tokens must be the interpreter's. */
  async agreesWith(grammar, text) {
    const lines = ellkay(["parse", grammar, "-", "--format", "events"], text).stdout.split("\n");
    const errors = lines.flatMap((line) => /^error \S+ (.*)/.exec(line)?.[1] ?? []);
    assert.deepEqual(await this.texts("#errors .message"), errors.slice(0, 200));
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
    await visit.click("#errors .error", "3:19");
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
    await visit.click("#errors .error", "");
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

  async labels(visit, page) {
    const grammar = save(
      "labels.grammar",
      'WS = " " -> skip; N = /[a-z]/; copy = "cp" all:(from:N ">" to:N) N ";";',
    );
    const labelled = () =>
      page.$$eval("#tree .row:has(.label)", (rows) =>
        rows.map((row) =>
          Array.from(row.querySelectorAll(".label, .clip"), (it) => it.textContent).join(""),
        ),
      );
    await visit.open(grammar, save("labels.txt", "cp a > b c;"));
    assert.deepEqual(await labelled(), ["all:from:a", "all:to:b"]);
    await page.fill("#source", "cp > b c;");
    assert.deepEqual(await labelled(), ["all:to:b"]);
  },

  async colours(visit, page) {
    const here = (name) => path.join(__dirname, "../targets/tree-sitter", name);
    const text = fs.readFileSync(here("colours.txt"), "utf8").replaceAll("; ", ";\n");
    await visit.open(here("colours.grammar"));
    // Also with each word left out in turn, so that broken nodes are matched alike.
    const words = text.split(/(?<= )/);
    const broken = words.map((_, at) => words.toSpliced(at, 1).join(""));
    for (const input of [text, ...broken]) {
      await page.fill("#source", input);
      const painted = await page.$$eval('#paint [class^="colour-"]', (all) =>
        all.flatMap((it) =>
          it.textContent.split("\n").map((part) => [it.classList[0].slice("colour-".length), part]),
        ),
      );
      const garbage = await visit.texts("#paint .garbage");
      const served = servedColours(here("colours.grammar"), input);
      const isKept = ([, word]) => !garbage.includes(word);
      assert.deepEqual(painted.filter(isKept), served.filter(isKept), input);
    }
    await page.fill("#source", text);
    const inks = await page.$$eval("#paint span", (all) =>
      all.map((it) => getComputedStyle(it).color),
    );
    assert.ok(new Set(inks).size >= 10);
    await visit.shoot("editor");
  },

  async wording(visit, page) {
    const choices = Array.from({ length: 7 }, (_, n) => `"a_rather_long_keyword_${n}" "."`);
    const grammar = save(
      "wording.grammar",
      `/// Uses \`a*b\`, *one* and
      /// **two**, but not <b>this</b>, [that](javascript:x) or 2 * 3 * 4.
      ///
      /// - first
      /// - second, with \`\` \` \`\`
      ///
      /// \`\`\`
      /// <i>code</i>
      /// \`\`\`
      rule = '"' "select"i "(" OPEN "\\u{41}" (${choices.join(" | ")});
      /// A \`(\`.
      OPEN = "(";`,
    );
    await visit.open(grammar, save("wording.txt", '"SELECT((A'));
    await visit.agreesWith(grammar, '"SELECT((A');
    const fit = await page.$eval("#errors .message", (it) => [
      it.offsetHeight,
      it.scrollWidth - it.offsetWidth,
    ]);
    assert.ok(fit[0] > 30 && fit[1] <= 0, `the error is not wrapped: ${fit}`);
    assert.deepEqual((await visit.texts("#tokens .kind")).slice(0, 2), [`'"'`, '"select"i']);
    await visit.shoot("editor");

    await visit.click(".tab", "Rules");
    const boxes = (await visit.texts(".diagram .token text")).slice(0, 5);
    assert.deepEqual(boxes, [`'"'`, '"select"i', '"("', "OPEN", '"\\u{41}"']);
    assert.equal(
      await page.innerHTML(".card .prose"),
      "<p>Uses <code>a*b</code>, <em>one</em> and <strong>two</strong>, but not " +
        "&lt;b&gt;this&lt;/b&gt;, [that](javascript:x) or 2 * 3 * 4.</p>" +
        "<ul><li>first</li><li>second, with <code>`</code></li></ul>" +
        "<pre>&lt;i&gt;code&lt;/i&gt;</pre>",
    );
    await visit.shoot("rules");
    await visit.click(".diagram a", "OPEN");
    await visit.sees("#dfa-state .prose code", "(");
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
    await visit.sees("#state-range", /of \d+ steps/);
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
    await visit.sees("#errors .message", "limit on work");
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
