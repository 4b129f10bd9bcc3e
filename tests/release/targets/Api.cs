using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;
using Acme.Syntax;

// The C# API, item by item. Arguments are named, since users may name them.
static class Api
{
    const string Sum = "1 + 2\n";
    const string Binding = "let \u00e9 = 1\n";
    const string Deep = "{{{{{{";

    static void Same<T>(T actual, T expected)
    {
        if (!EqualityComparer<T>.Default.Equals(actual, expected))
        {
            throw new Exception(actual + " is not " + expected);
        }
    }

    static void Throws<T>(Func<object> action) where T : Exception
    {
        try
        {
            action();
        }
        catch (T)
        {
            return;
        }
        throw new Exception("no " + typeof(T));
    }

    static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    static string Describe(Calc.Element element) => element.Start + ".." + element.End + " " + element.Text;

    static void Kinds()
    {
        Same(Calc.TokenKind.Eof.GrammarName() + Calc.TokenKind.Bom.GrammarName(), "EOFBOM");
        Same(Calc.TokenKind.Unmatched.GrammarName() + Calc.TokenKind.LBracket.GrammarName(), "?\"[\"");
        Same(Calc.GrammarName(kind: Calc.TokenKind.NoteStart), "NOTE_START");
        Same(Calc.NodeKind.FormulaLine.GrammarName(), "formula_line");
        Same(default(Calc.Entry), Calc.Entry.Program);
    }

    static void Tokens()
    {
        IEnumerable<Calc.Token> tokens = Calc.Tokens(Binding);
        Calc.Token? found = tokens.ElementAt(2);
        Calc.Token name = found.Value;
        Same(name.Kind, Calc.TokenKind.Name);
        Same(name.Start + ".." + name.End + " " + name.Text, "4..6 \u00e9");
        Same(name.ToString(), "4..6 NAME");
        Same(!name.IsTrivia && tokens.ElementAt(1).IsTrivia, true);
        Same(Calc.Tokens(Bytes(Binding)).Count(), 8);
        Same(Calc.Tokens(text: Deep, maxDepth: 4).Last().ToString(), "3..6 ?");
        Same(Calc.Tokens(text: Bytes(Deep), maxDepth: 4).Last().ToString(), "3..6 ?");
    }

    static void Events()
    {
        IEnumerable<Calc.Event> events = Calc.Entry.FormulaLine.Events(Sum);
        Same(
            string.Join(", ", events),
            "enter formula_line, enter number, token 0..1 NUMBER, exit number, wrap sum, token 1..2 SPACE, "
                + "token 2..3 \"+\", token 3..4 SPACE, enter number, token 4..5 NUMBER, exit number, exit sum, "
                + "token 5..6 NEWLINE, exit formula_line");
        Calc.Event[] all = Calc.Entry.FormulaLine.Events(Bytes(Sum), true, 99).ToArray();
        Same(all.Length, 12);
        Same(all[0].Type, Calc.EventType.Enter);
        Same(all[2].Type, Calc.EventType.Token);
        Same(all[3].Type, Calc.EventType.Exit);
        Same(all[4].Type, Calc.EventType.Wrap);
        Same(all[4].NodeKind, Calc.NodeKind.Sum);
        Same(all[5].Token.Kind, Calc.TokenKind.Plus);
        Throws<InvalidOperationException>(() => all[0].Token);
        Same(Calc.Events(Binding).Count(), 14);
        Same(Calc.Events(Bytes(Binding), skipTrivia: true).Count(), 11);

        Calc.Event garbage = Calc.Events("let x = 1 $\n").First(step => step.Type == Calc.EventType.Garbage);
        Same(garbage.ToString(), "garbage 10..11 ?");
    }

    static Calc.SyntaxError Fault(IEnumerable<Calc.Event> events, Calc.ErrorKind kind, int start)
    {
        Calc.SyntaxError first = events.First(step => step.Type == Calc.EventType.Error).Error;
        Same(first.Kind, kind);
        Same(first.Start, start);
        return first;
    }

    static void Errors()
    {
        Calc.SyntaxError error = Fault(Calc.Events("let x = (1\n"), Calc.ErrorKind.Unexpected, 10);
        IReadOnlyList<Calc.TokenKind> expected = error.Expected;
        Calc.Opener opener = error.Opener;
        Same(error.End, 11);
        Same(error.Found.Value, Calc.TokenKind.Newline);
        Same(string.Join(" ", expected), "RParen Plus Minus");
        Same(opener.Kind + " " + opener.Start, "LParen 8");
        Same(error.Message.Length > 0 && !error.Message.Contains("\n"), true);
        Same(error.ToString(), "10..11 " + error.Message);

        error = Fault(Calc.Events("do\n    let x = 1\n  let y = 2\n"), Calc.ErrorKind.BadDedent, 19);
        Same(error.Found == null && error.Opener == null, true);
        Fault(Calc.Events("{ a"), Calc.ErrorKind.UnclosedTrivia, 3);
    }

    static void Limits()
    {
        const Calc.Entry entry = Calc.Entry.Program;
        Fault(Calc.Events(text: Deep, skipTrivia: true, maxDepth: 4), Calc.ErrorKind.TooDeep, 3);
        Fault(Calc.Events(text: Bytes(Deep), maxDepth: 4), Calc.ErrorKind.TooDeep, 3);
        Fault(Calc.Events(entry: entry, text: Deep, skipTrivia: true, maxDepth: 4), Calc.ErrorKind.TooDeep, 3);
        Fault(entry.Events(text: Bytes(Deep), skipTrivia: true, maxDepth: 4), Calc.ErrorKind.TooDeep, 3);
        Calc.Tree[] trees =
        {
            Calc.Parse(text: Deep, maxDepth: 4),
            Calc.Parse(text: Bytes(Deep), maxDepth: 4),
            Calc.Parse(entry: entry, text: Deep, maxDepth: 4),
            entry.Parse(text: Bytes(Deep), maxDepth: 4),
        };
        Same(trees.All(tree => tree.Errors[0].Kind == Calc.ErrorKind.TooDeep), true);
        Throws<ArgumentOutOfRangeException>(() => Calc.Parse(Deep, -1));
        Throws<ArgumentNullException>(() => Calc.Parse((string)null));
    }

    static void Trees()
    {
        Calc.Tree tree = Calc.Entry.FormulaLine.Parse(Sum);
        IReadOnlyList<Calc.SyntaxError> errors = tree.Errors;
        IReadOnlyList<Calc.Element> children = tree.Root.Children;
        Same(errors.Count, 0);
        Same(string.Join(", ", children.Select(Describe)), "0..5 1 + 2, 5..6 \n");
        Same(((Calc.Node)children[0]).Kind, Calc.NodeKind.Sum);
        Same(((Calc.Leaf)children[1]).Token.Kind, Calc.TokenKind.Newline);
        Same(Calc.Entry.FormulaLine.Parse(Bytes(Sum)).Root.Kind, Calc.NodeKind.FormulaLine);
        Same(Calc.Parse(Binding).Root.Kind, Calc.NodeKind.Program);
        Same(Calc.Parse(new byte[] { 0xff }).Root.Text, "\ufffd");

        Words.Node root = Words.Parse("a!").Root;
        Same(root.Kind.GrammarName(), "");
        Same(string.Join(" ", root.Children.Cast<Words.Leaf>().Select(leaf => leaf.IsGarbage)), "False True");
    }

    static void Positions()
    {
        const string text = "a\r\n\u00e9\U0001F600b\rc";
        Calc.Position? found = new Calc.LineIndex(text: text).PositionOf(offset: 9);
        Same(found.Value.Line + " " + found.Value.Column, "2 3");
        Same(new Calc.LineIndex(text: Bytes(text)).PositionOf(99).ToString(), "3:2");
    }

    static void Main()
    {
        Kinds();
        Tokens();
        Events();
        Errors();
        Limits();
        Trees();
        Positions();
    }
}
