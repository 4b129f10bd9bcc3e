//! The Python target: one module that needs only the standard library of Python 3.9.
//!
//! The files of `runtimes/python` form a package that lints as it stands. Here they are joined, and
//! their imports of each other are dropped.

mod views;

use ellkay_runtime::machine::NODE_CODE;
use heck::ToShoutySnakeCase;

use crate::portable::{Array, Kind, KindList, Printer, Program, Template, quoted};
use crate::writer::Writer;

/// Keywords and modules of the standard library, which a module of the same name would hide.
const TAKEN_MODULES: &str = source!("python/taken_modules.txt");

const IMPORTS: &str = "\
from __future__ import annotations

import re
import sys";

const NAMED_IMPORTS: &str = "\
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from enum import Enum, IntEnum
from itertools import chain, islice";

const EXPORTS: &str = "Completion Edit Enter Entry Error ErrorKind Event Exit Garbage LineIndex Node NodeKind \
    Opener Position Token TokenKind Tree Wrap complete events parse tokens";

/// With its indentation and quotes, a line of numbers stays within 88 columns.
const LINE_OF_NUMBERS: usize = 80;

pub struct Python;

impl Printer for Python {
    const INDENT: &'static str = "    ";
    /// Linters take these for digits.
    const RESERVED: &'static [&'static str] = &["I", "O"];
    const RUNTIME: &'static [Template] = &[Template {
        name: "mylang.py",
        text: concat!(
            source!("python/tables.py"),
            source!("python/events.py"),
            source!("python/automaton.py"),
            source!("python/layout.py"),
            source!("python/context.py"),
            source!("python/lexer.py"),
            source!("python/characters.py"),
            source!("python/broken.py"),
            source!("python/lookahead.py"),
            source!("python/reporter.py"),
            source!("python/lookup.py"),
            source!("python/log.py"),
            source!("python/stacks.py"),
            source!("python/steps.py"),
            source!("python/threads.py"),
            source!("python/deferral.py"),
            source!("python/search.py"),
            source!("python/messages.py"),
            source!("python/lines.py"),
            source!("python/unclosed.py"),
            source!("python/hindsight.py"),
            source!("python/recovery.py"),
            source!("python/parser.py"),
            source!("python/api.py"),
            source!("python/align.py"),
            source!("python/fields.py"),
            source!("python/completion.py"),
            source!("python/tree.py"),
            source!("python/views.py"),
        ),
    }];
    const DRIVER: Template = Template { name: "main.py", text: source!("python/main.py") };

    fn constant(name: &str) -> String {
        name.to_shouty_snake_case()
    }

    fn module(name: String) -> String {
        if TAKEN_MODULES.split_whitespace().any(|taken| taken == name) { name + "_" } else { name }
    }

    /// Numbers go in a string, which Python and its linters read far faster than a list.
    fn array(_: &Program<'_>, array: &Array, out: &mut Writer) {
        let runs: Vec<u32> = array.runs().collect();
        let (reader, values) = if 2 * runs.len() < array.values.len() {
            ("_runs", &runs)
        } else {
            ("_numbers", &array.values)
        };
        out.line(format!("# {}", array.doc));
        out.open(format!("_{} = {reader}(", array.name.to_uppercase()));
        let mut line = String::new();
        for value in values {
            let number = format!("{value} ");
            if line.len() + number.len() > LINE_OF_NUMBERS {
                out.line(format!("\"{}\"", std::mem::take(&mut line)));
            }
            line += &number;
        }
        out.line(format!("\"{}\"", line.trim_end()));
        out.close(")");
    }

    fn number(_: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        out.line(format!("_{} = {value}", name.to_uppercase()));
    }

    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        out.open(format!("_{}: list[str] = [", name.to_uppercase()));
        out.list(strings.iter().map(|text| quoted(text, escape)));
        out.close("]");
    }

    fn kinds(_: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        // The values of nodes begin above those of tokens, so that no token's kind equals a node's.
        let first = if list == KindList::Nodes { usize::from(NODE_CODE) } else { 0 };
        if kinds.is_empty() {
            // A tree has a root, and a parse an entry point, even if the grammar has no rules.
            let only = if list == KindList::Nodes { "ROOT" } else { "TOKENS" };
            out.line(format!("{only} = {first}"));
        }
        for (value, kind) in (first..).zip(kinds) {
            out.line(format!("{} = {value}", kind.identifier));
            docstring(&kind.doc, out);
        }
    }

    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        let module = &program.module;
        match name {
            "preamble" => {
                out.line("# Generated by Ellkay. Edit the grammar, not this file.");
                out.line(format!("\"\"\"A lexer and parser for the grammar `{module}`.\"\"\"\n"));
                out.line(IMPORTS);
                if program.views.iter().any(|it| it.unions.iter().any(Option::is_some)) {
                    out.line("import typing");
                }
                out.line(NAMED_IMPORTS);
                if program.table.machine.defers() {
                    out.line("from operator import itemgetter");
                }
                out.line("from typing import Any, NamedTuple, TypeVar");
                out.open("\n__all__ = [");
                let views = program.features.views.then_some("Ast");
                views
                    .into_iter()
                    .chain(EXPORTS.split(' '))
                    .for_each(|name| out.line(format!("\"{name}\",")));
                out.close("]");
            }
            "import" => out.line(format!("from {module} import Error, events")),
            "views" => views::print(program, out),
            // Between two files of the runtime.
            _ => out.line(""),
        }
    }
}

fn docstring(lines: &[String], out: &mut Writer) {
    if !lines.is_empty() {
        let doc = lines.join("\n").replace('\\', "\\\\").replace('"', "\\\"");
        let doc = doc.replace('\u{200b}', "\\u200b");
        let end = if lines.len() > 1 { "\n" } else { "" };
        out.line(format!("\"\"\"{doc}{end}\"\"\""));
    }
}

fn escape(character: char) -> String {
    match u32::from(character) {
        code @ ..=0xFFFF => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}
