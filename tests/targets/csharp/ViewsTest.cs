using System;
using System.Linq;
using Views = Ast.Ast_;

/// <summary>Typed views and their visitor. The grammar's class is <c>Ast</c>, so that of its views is <c>Ast_</c>.</summary>
internal static class ViewsTest
{
    private const string Whole = "o o h g b l 1 2 , . . . a s 7 n p m + - p q ;";

    private static void Main()
    {
        Accessors();
        Same(Sums.Ast.Of(Sums.Parse("1 * (2 + 3) $").Root).Accept(new Speller()), "1*[2+3]");
        Same(new Speller().Visit(null), "");
        DepthAndIndices();
    }

    private static void Accessors()
    {
        Ast.Node node = Ast.Parse(Whole).Root;
        var root = (Views.Ast__)Views.Of(node);
        Same(root, Views.Of(node));
        Same(root.Class.Object_ == null && root.StaticToken == null, true);
        Same(string.Join(" ", root.List[0].List_.Select(leaf => leaf.Text)), "1 2");
        Same(((Views.Terminal)root.Type).Syntax.Text, "7");
        Views.IAny wider = root.L;
        Same(wider is Views.Leaf && root.R is Views.Element, true);
        Same(((Views.Node)root.Accept_).Mixed.Syntax.Text, "m");

        var cut = (Views.Ast__)Views.Of(Ast.Parse("o o h g b a s").Root);
        Same(cut.Syntax_.Text, "s");
        Same(cut.Type, null);
    }

    private static void DepthAndIndices()
    {
        Sums.Tree tree = Sums.Parse(string.Concat(Enumerable.Repeat("1+", 50000)) + "1");
        Same(tree.TokenAt(0).Parent.Kind, Sums.NodeKind.Number);
        Same(tree.Root.Walk().Count(), 200003);

        string text = "\ufeff\u00e9\ud83d\ude00\ud800x";
        var lines = new Sums.LineIndex(text);
        Same(text[lines.StringIndexOf(12)] + " " + lines.OffsetOfIndex(5), "x 12");
        Same(lines.OffsetOf(new Sums.Position(1, int.MaxValue)), 13);
        Same(lines.OffsetOf(new Sums.Position(1, 0)) == null && tree.TokenAt(-1) == null, true);
    }

    private static void Same(object actual, object expected)
    {
        if (!Equals(actual, expected))
        {
            throw new InvalidOperationException(actual + " is not " + expected);
        }
    }

    /// <summary>Spells the tokens, but for those of groups.</summary>
    private sealed class Speller : Sums.Ast.Visitor<string>
    {
        protected override string DefaultResult => "";

        public override string VisitGroup(Sums.Ast.Group group) => "[" + Visit(group.Inner) + "]";

        public override string VisitTerminal(Sums.Ast.Terminal terminal) => terminal.Syntax.Text;

        protected override string AggregateResult(string aggregate, string next) => aggregate + next;
    }
}
