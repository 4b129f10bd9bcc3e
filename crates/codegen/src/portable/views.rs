//! The plan of the typed views, with one target's identifiers in place of ids.

use std::collections::{HashMap, HashSet};

use ellkay_lowering::views::{ChildKind, ChoiceId, Count, Item, Views};
use ellkay_lowering::{NodeKindId, StateTable};
use heck::ToUpperCamelCase;

use super::doc_lines;
use crate::names::{Namer, Names};
use crate::view_names::{accessor_names, words};

/// An accessor for more kinds of node than this gives any view, where it could list them.
const MOST_LISTED: usize = 16;

/// How a target names things. Reserved names are parted by spaces.
pub struct Spelling<'a> {
    pub reserved_types: &'a str,
    pub reserved_accessors: &'a str,
    pub accessor: fn(&str) -> String,
    /// What stands before the name of a union.
    pub union_prefix: &'a str,
    /// Whether a member must not have the name of its type.
    pub hides_own_name: bool,
}

/// The names that the views' own code declares within the grammar's class, in Java and C#. One that
/// is also that class's name gains a `_`, since it would hide the class or be refused.
pub struct OwnNames<'a> {
    pub class: &'a str,
    pub names: &'a str,
}

impl OwnNames<'_> {
    /// Changes each such word in some code, which must not hold the class's name yet.
    pub fn apply(&self, code: &str) -> String {
        let is_taken = self.names.split(' ').any(|name| name == self.class);
        let is_break = |c: char| !c.is_ascii_alphanumeric() && c != '_';
        let spell = |piece: &str| match piece.strip_prefix(self.class) {
            Some(rest) if is_taken && rest.chars().all(is_break) => {
                format!("{}_{rest}", self.class)
            }
            _ => piece.to_owned(),
        };
        code.split_inclusive(is_break).map(spell).collect()
    }
}

pub struct NamedViews {
    /// By node kind.
    pub views: Vec<NamedView>,
    pub unions: Vec<NamedUnion>,
}

pub struct NamedView {
    pub name: String,
    /// As `Kind::doc`.
    pub doc: Vec<String>,
    pub unions: Vec<String>,
    pub accessors: Vec<NamedAccessor>,
}

pub struct NamedAccessor {
    pub name: String,
    pub slot: usize,
    pub count: Count,
    pub item: NamedItem,
}

pub enum NamedItem {
    /// A view or a union.
    Type(String),
    Token,
    /// Views that form no union. They are not listed if they are many.
    Mixed {
        views: Option<Vec<String>>,
        has_tokens: bool,
    },
}

pub struct NamedUnion {
    pub name: String,
    pub doc: Vec<String>,
    pub views: Vec<String>,
    pub has_tokens: bool,
    pub bases: Vec<String>,
}

impl NamedViews {
    pub fn new(table: &StateTable, plan: &Views, spelling: &Spelling<'_>) -> Self {
        let (shapes, names) = (&table.shapes, Names::new(table, &[], str::to_owned));
        // A class of Java is a file, and some file systems ignore case.
        let reserved = spelling.reserved_types.split(' ');
        let mut taken: HashSet<String> = reserved.map(str::to_lowercase).collect();
        let mut claim = |name: String| {
            let mut name = Namer::new([]).claim(name);
            while !taken.insert(name.to_lowercase()) {
                name.push('_');
            }
            name
        };
        let view_names = Vec::from_iter(names.nodes.iter().cloned().map(&mut claim));
        let union_names = Vec::from_iter(shapes.choices.iter().map(|choice| {
            let name =
                spelling.union_prefix.to_owned() + &words(&choice.name).to_upper_camel_case();
            if choice.has_nodes() { claim(name) } else { String::new() }
        }));
        let unions =
            |ids: &[ChoiceId]| ids.iter().map(|id| union_names[id.index()].clone()).collect();
        let views = |kinds: &[ChildKind]| -> Vec<String> {
            let name = |kind: &ChildKind| match kind {
                ChildKind::Node(id) => Some(view_names[id.index()].clone()),
                ChildKind::Token(_) => None,
            };
            kinds.iter().filter_map(name).collect()
        };

        let view = |kind: NodeKindId| {
            let (view, name) = (&plan.nodes[kind], &view_names[kind.index()]);
            let all = shapes.nodes[kind].as_ref().map_or(&[][..], |shape| &shape.fields);
            let fields = Vec::from_iter(view.accessors.iter().map(|it| &all[it.field]));
            let own = spelling.hides_own_name.then_some(name.as_str());
            let namer = Namer::new(spelling.reserved_accessors.split(' ').chain(own));
            let claimed = accessor_names(table, &names, &fields, namer, spelling.accessor);
            let accessors = view.accessors.iter().zip(claimed).map(|(accessor, name)| {
                let kinds = &all[accessor.field].kinds;
                let item = match accessor.item {
                    Item::View(id) => NamedItem::Type(view_names[id.index()].clone()),
                    Item::Union(id) => NamedItem::Type(union_names[id.index()].clone()),
                    Item::Token => NamedItem::Token,
                    Item::Node | Item::Element => NamedItem::Mixed {
                        views: Some(views(kinds)).filter(|views| views.len() <= MOST_LISTED),
                        has_tokens: accessor.item == Item::Element,
                    },
                };
                NamedAccessor { name, slot: accessor.slot, count: accessor.count, item }
            });
            NamedView {
                name: name.clone(),
                doc: doc_lines(&table.node_kinds[kind].doc),
                unions: unions(&view.unions),
                accessors: accessors.collect(),
            }
        };
        let union = |id: ChoiceId| {
            plan.unions[id].as_ref().map(|union| NamedUnion {
                name: union_names[id.index()].clone(),
                doc: doc_lines(&shapes.choices[id].doc),
                views: views(&shapes.choices[id].kinds),
                has_tokens: union.has_tokens,
                bases: unions(&union.bases),
            })
        };
        NamedViews {
            views: plan.nodes.indices().map(view).collect(),
            unions: plan.unions.indices().filter_map(union).collect(),
        }
    }

    /// The unions that hold tokens.
    pub fn with_tokens(&self) -> Vec<String> {
        self.unions.iter().filter(|union| union.has_tokens).map(|it| it.name.clone()).collect()
    }

    pub fn hierarchy(&self) -> Hierarchy<'_> {
        Hierarchy(self.unions.iter().map(|it| (it.name.as_str(), &it.bases[..])).collect())
    }
}

/// The bases of each union.
pub struct Hierarchy<'a>(HashMap<&'a str, &'a [String]>);

impl Hierarchy<'_> {
    /// Those of `unions` that no other one extends. javac and mcs follow every path through a type's
    /// supertypes, and with all of them listed, a chain of unions has exponentially many.
    pub fn nearest(&self, unions: &[String]) -> Vec<String> {
        let implied: HashSet<&String> = unions.iter().flat_map(|it| self.0[it.as_str()]).collect();
        unions.iter().filter(|it| !implied.contains(it)).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_unions_is_named_by_its_narrowest() {
        let names = ["Operand", "Sum", "Expression", "Target"].map(String::from);
        let wider = [&names[1..3], &names[2..3], &[], &[]];
        let hierarchy = Hierarchy(names.iter().map(String::as_str).zip(wider).collect());
        assert_eq!(hierarchy.nearest(&names), ["Operand", "Target"]);
    }
}
