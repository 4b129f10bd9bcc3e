using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;
using Acme.Syntax;

/// <summary>Uses the whole API, with several parsers in one program.</summary>
internal static class ApiTest
{
    private static void Main()
    {
        Tokens();
        Events();
        Errors();
        Trees();
        Limits();
        Deferrals();
        Lines();
        Names();
    }

    private static void Tokens()
    {
        IEnumerable<Json.Token> tokens = Json.Tokens("\"\u00e9\" #");
        Same(Join(tokens), "0..4 STRING, 4..5 WS, 5..6 ?");
        Same(string.Concat(tokens.Select(token => token.Text)), "\"\u00e9\" #");
        Same(Join(tokens.Select(token => token.IsTrivia)), "False, True, False");
        Same(Join(Json.Tokens(Encoding.UTF8.GetBytes("\"\u00e9\" #"))), Join(tokens));
    }

    private static void Events()
    {
        Same(
            Join(Json.Entry.Member.Events("\"a\": 1", skipTrivia: true)),
            "enter member, token 0..3 STRING, token 3..4 \":\", token 5..6 NUMBER, exit member");
        IEnumerable<Json.Event> events = Json.Entry.Member.Events("\"a\": 1");
        Same(events.Count() + " " + events.Count(), "6 6");
        List_.Event wrap = List_.Events("a+b").ElementAt(4);
        Same(wrap.Type + " " + wrap.NodeKind, "Wrap Sum");
        Throws<InvalidOperationException>(() => wrap.Token);
        Throws<ArgumentOutOfRangeException>(() => ((Json.Entry)99).Events(""));
        Throws<ArgumentNullException>(() => Json.Tokens((byte[])null));
    }

    private static void Errors()
    {
        Json.SyntaxError error = Json.Parse(" [1").Errors[0];
        Same($"{error.Kind} {error.Start} {error.End} {error.Found}", "Unexpected 3 3 Eof");
        Same(Join(error.Expected), "Comma, RBracket");
        Same(error.Opener.Kind + " " + error.Opener.Start, "LBracket 1");
        Same(error.Message, "missing `]` before end of input; `[` is not closed");
        Same(List_.Parse("a <").Errors[0].Kind, "UnclosedTrivia");
    }

    private static void Trees()
    {
        List_.Node root = List_.Parse(" a+b+c ? ").Root;
        Same(Outline(root), "(class _ (sum (sum (name a) + (name b)) + (name c)) _ !? _)");
        Same(root.Text, " a+b+c ? ");
        Same(root.Children[1].Start + ".." + root.Children[1].End, "1..6");
        Same(Outline(List_.Entry.Name.Parse("").Root), "(name)");
        Words.Node flat = Words.Parse("a b").Root;
        Same(flat.Kind.GrammarName() + flat.Children.Count, "3");
    }

    private static void Limits()
    {
        string deep = new string('[', 200000) + new string(']', 200000);
        Same(Json.Parse(deep).Errors.Count, "0");
        Json.Tree cut = Json.Parse(deep, maxDepth: 50);
        Same(Join(cut.Errors.Select(error => error.Kind)), "TooDeep");
        Same(cut.Root.End, "400000");
        Same(Join(List_.Tokens("<<a>>", maxDepth: 2)), "0..1 OPEN, 1..5 ?");
        Func<string, int, Json.Tree> parse = Json.Parse;
        Func<Json.Entry, byte[], bool, int, IEnumerable<Json.Event>> events = Json.Events;
        Same(parse(deep, 50).Errors[0].Kind + " " + events(0, new byte[] { 0x31 }, true, 50).Count(), "TooDeep 3");
    }

    private static void Deferrals()
    {
        string deep = string.Concat(Enumerable.Repeat("a(", 100000)) + "a" + new string(')', 100000);
        Log.Tree assigned = Log.Parse(deep + "=b;");
        Same(assigned.Errors.Count + " " + ((Log.Node)assigned.Root.Children[0]).Kind, "0 Assignment");
        Same(Join(Threads.Parse(deep + "b;").Errors), "300001..300002 missing `=` before NAME");

        string dots = new string('.', 101);
        const Readings.Entry middle = Readings.Entry.Middle;
        Same(middle.Parse(dots).Errors.Count + " " + middle.Parse(dots, maxWork: int.MaxValue).Errors.Count, "0 0");
        Readings.SyntaxError error = middle.Parse(dots, maxWork: 5).Errors[0];
        Same(error.Kind + " " + error.Found.HasValue, "TooAmbiguous False");
        Same(error.Message, "`middle` has more readings here than the limit on work allows (max work)");
        Same(middle.Events(dots, maxWork: 5).First(step => step.Type == Readings.EventType.Error), "error " + error);
        Same(Json.Parse("[1]", maxWork: 0).Errors.Count, "0");
        Throws<ArgumentOutOfRangeException>(() => Json.Events("", maxWork: -1));
    }

    private static void Lines()
    {
        var index = new Json.LineIndex("\ufeffa\r\n\u00e9\r\ud83d\ude00b\n" + new string('\u00e9', 1000));
        int[] offsets = { 0, 4, 5, 7, 8, 13, 15, 1015, 9999 };
        Same(Join(offsets.Select(index.PositionOf)), "1:1, 1:2, 1:3, 2:1, 2:2, 3:2, 4:1, 4:501, 4:1001");
        Same(new Json.LineIndex(new byte[] { 0xED, 0xA0, 0x80, 0xC3 }).PositionOf(4), "1:5");
        Same(new Json.LineIndex("\ud800a").PositionOf(9), "1:3");
    }

    private static void Names()
    {
        foreach (string literal in new[] { "\\u0022\"\r\n", "*/", "\u00e9\ud83d\ude00\u2028", "mylang", "ellkay:end" })
        {
            Same(List_.Parse(literal).Errors.Count, "0");
        }
        Same(List_.NodeKind.ToString.GrammarName(), "to_string");
        Same(List_.NodeKind.Class.ToString(), "Class");
    }

    private static string Outline(List_.Element element)
    {
        if (element is List_.Node node)
        {
            return "(" + node.Kind.GrammarName() + string.Concat(node.Children.Select(child => " " + Outline(child))) + ")";
        }
        return (((List_.Leaf)element).IsGarbage ? "!" : "") + element.Text.Replace(' ', '_');
    }

    private static string Join<T>(IEnumerable<T> items) => string.Join(", ", items);

    private static void Same(object got, string wanted)
    {
        if (got.ToString() != wanted)
        {
            throw new Exception("got " + got + ", wanted " + wanted);
        }
    }

    private static void Throws<T>(Func<object> call) where T : Exception
    {
        try
        {
            call();
        }
        catch (T)
        {
            return;
        }
        throw new Exception("no " + typeof(T).Name);
    }
}
