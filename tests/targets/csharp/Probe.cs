using System;
using System.IO;
using System.Linq;
using System.Text;

/// <summary>Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes.</summary>
internal static class Probe
{
    private static readonly TextWriter Out = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false));

    /// <summary>By node kind, the labels to ask for.</summary>
    private static readonly string[] Labels = File.ReadAllLines("labels");

    private static void Main()
    {
        Stream input = new BufferedStream(Console.OpenStandardInput());
        var reader = new BinaryReader(input);
        for (int entry = Number(input); entry >= 0; entry = Number(input))
        {
            Answer((Sample.Entry)entry, Number(input), Number(input), reader.ReadBytes(Number(input)));
        }
        Out.Flush();
    }

    /// <summary>Reads digits and the byte after them. Gives -1 at the end.</summary>
    private static int Number(Stream input)
    {
        int value = -1;
        for (int digit = input.ReadByte(); digit >= '0'; digit = input.ReadByte())
        {
            value = Math.Max(value, 0) * 10 + digit - '0';
        }
        return value;
    }

    private static void Answer(Sample.Entry entry, int depth, int work, byte[] text)
    {
        var lines = new Sample.LineIndex(text);
        foreach (Sample.Token token in Sample.Tokens(text, depth))
        {
            Show(token, false);
            Sample.Position middle = lines.PositionOf((token.Start + token.End) / 2);
            Row("middle", middle.Line, middle.Column);
        }
        foreach (Sample.Event step in entry.Events(text, false, depth, work).Concat(entry.Events(text, true, depth, work)))
        {
            Show(step);
        }
        Sample.Tree tree = entry.Parse(text, depth, work);
        Show(tree.Root, null);
        Row("walk", tree.Root.Walk(it => it == tree.Root || it.End % 3 != 0).Count() - 1);
        for (int offset = 0; offset < text.Length; offset += text.Length / 16 + 1)
        {
            ShowPlace(offset, tree, lines);
        }
        ShowPlace(text.Length, tree, lines);
        tree.Errors.ToList().ForEach(Show);
        foreach (Sample.SyntaxError error in tree.Errors)
        {
            if (error.Edit != null)
            {
                Row("edit " + error.Edit.Start + " " + error.Edit.End + " " + error.Edit.Text);
            }
            Out.Write(lines.Snippet(error));
        }
        if (depth == 1000000 && work == 1000)
        {
            Show(entry.Complete(text, text.Length % 512 / 2));
            Show(entry.Complete(text, text.Length % 512));
        }
        Row("answered");
    }

    private static void Show(Sample.Completion found)
    {
        Row("complete " + found.Start + " " + found.End, found.Tokens.Select(kind => (int)kind).ToArray());
        Row("rules", found.Rules.Select(kind => (int)kind).ToArray());
        found.Literals.ToList().ForEach(it => Row("literal " + (int)it.Kind + " " + it.Text));
    }

    private static void Show(Sample.Event step)
    {
        switch (step.Type)
        {
            case Sample.EventType.Error:
                Show(step.Error);
                break;
            case Sample.EventType.Token:
            case Sample.EventType.Garbage:
                Show(step.Token, step.Type == Sample.EventType.Garbage);
                break;
            default:
                Row(step.Type.ToString().ToLowerInvariant(), (int)step.NodeKind);
                break;
        }
    }

    private static void ShowPlace(int offset, Sample.Tree tree, Sample.LineIndex lines)
    {
        if (tree.TokenAt(offset) is Sample.Leaf token)
        {
            Row("at", token.Start, token.End, token.Parent.Start, token.Parent.End);
        }
        Sample.Position plain = lines.PositionOf(offset), wide = lines.Utf16PositionOf(offset);
        Row(
            "place", wide.Line, wide.Column,
            lines.Utf16OffsetOf(wide) ?? -1,
            lines.OffsetOf(new Sample.Position(plain.Line, plain.Column + 1)) ?? -1,
            lines.Utf16OffsetOf(new Sample.Position(wide.Line, wide.Column + 1)) ?? -1,
            lines.OffsetOf(new Sample.Position(plain.Line + 1, plain.Column)) ?? -1);
        Row("units", lines.StringIndexOf(offset), lines.OffsetOfIndex(lines.StringIndexOf(offset) + 1));
    }

    private static void Show(Sample.Element element, Sample.Node parent)
    {
        if (element.Parent != parent)
        {
            Row("wrong parent");
        }
        if (element is Sample.Leaf leaf)
        {
            Show(leaf.Token, leaf.IsGarbage);
            return;
        }
        var node = (Sample.Node)element;
        Row("node", (int)node.Kind, node.Start, node.End);
        foreach (string label in Labels[(int)node.Kind].Split(' '))
        {
            var found = new[] { node.Field(label) }.Concat(node.Fields(label)).Where(it => it != null).ToList();
            if (found.Count > 0)
            {
                Row("field " + label, found.SelectMany(it => new[] { it.Start, it.End }).ToArray());
            }
        }
        node.Children.ToList().ForEach(child => Show(child, node));
        Row("close");
    }

    private static void Show(Sample.Token token, bool isGarbage) =>
        Row(isGarbage ? "garbage" : "token", (int)token.Kind, token.Start, token.End, token.IsTrivia ? 1 : 0);

    private static void Show(Sample.SyntaxError error)
    {
        int opener = error.Opener == null ? 0 : (int)error.Opener.Kind;
        // Rust has one more kind before this one, for input that no array can hold.
        int errorKind = (int)error.Kind + (error.Kind == Sample.ErrorKind.TooAmbiguous ? 1 : 0);
        int[] fields =
        {
            errorKind, error.Start, error.End, (int)error.Found.GetValueOrDefault(), opener, error.Opener?.Start ?? 0,
        };
        Row("error", fields.Concat(error.Expected.Select(kind => (int)kind)).ToArray());
        Row(error.Message);
    }

    private static void Row(string tag, params int[] numbers)
    {
        Out.Write(tag);
        foreach (int number in numbers)
        {
            Out.Write(" " + number);
        }
        Out.Write('\n');
    }
}
