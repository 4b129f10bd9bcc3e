// Runs a Python program in the CPython of npm's pyodide, on standard input and output.
//
//     node pyodide.cjs FOLDER PROGRAM
//
// FOLDER is one that .ci/python-sources has filled.

const fs = require("node:fs");
const path = require("node:path");

const [folder, program] = process.argv.slice(2);
const { loadPyodide } = require(path.resolve(folder, "node_modules", "pyodide"));

loadPyodide().then((python) => python.runPython(fs.readFileSync(program, "utf8")));
