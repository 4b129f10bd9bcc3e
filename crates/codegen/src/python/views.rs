//! Typed views as classes within the class `Ast`, which keeps the grammar's names apart from the module's.

use ellkay_lowering::views::Count;
use heck::ToSnakeCase;

use super::docstring;
use crate::portable::{NamedAccessor, NamedItem, Program, Spelling};
use crate::writer::Writer;

const SPELLING: Spelling<'_> = Spelling {
    reserved_types: "Ast False I None O Sequence Token True View",
    reserved_accessors: "and as assert async await break class continue def del elif else except \
        finally for from global if import in is lambda nonlocal not or pass raise return syntax try \
        while with yield",
    accessor: str::to_snake_case,
    union_prefix: "",
    hides_own_name: false,
};

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let named = program.named_views(&SPELLING);
    for (at, view) in named.views.iter().enumerate() {
        out.open(format!("{}class {}(View):", if at == 0 { "" } else { "\n" }, view.name));
        docstring(&view.doc, out);
        let names = Vec::from_iter(view.accessors.iter().map(|it| format!("\"{}\"", it.name)));
        let comma = if names.len() == 1 { "," } else { "" };
        out.line(format!("__match_args__ = ({}{comma})", names.join(", ")));
        view.accessors.iter().for_each(|it| accessor(it, out));
        out.dedent();
    }
    for union in &named.unions {
        out.open(format!("\n{} = typing.Union[", union.name));
        out.list(union.views.iter().map(String::as_str).chain(union.has_tokens.then_some("Token")));
        out.close("]");
        docstring(&union.doc, out);
    }
}

fn accessor(NamedAccessor { name, slot, count, item }: &NamedAccessor, out: &mut Writer) {
    let item = match item {
        NamedItem::Type(name) => format!("Ast.{name}"),
        NamedItem::Token => "Token".into(),
        NamedItem::Mixed { views, has_tokens } => {
            let any = ["View".to_owned()];
            let views = views.as_deref().unwrap_or(&any).iter().map(|view| format!("Ast.{view}"));
            Vec::from_iter(views.chain(has_tokens.then(|| "Token".into()))).join(" | ")
        }
    };
    out.line(match count {
        Count::One => format!("{name}: {item} = _required({slot})"),
        Count::Optional => format!("{name}: {item} | None = _optional({slot})"),
        Count::Many => format!("{name}: Sequence[{item}] = _repeated({slot})"),
    });
}
