//! The classes that `@highlight` names: the semantic token types of LSP 3.17.

macro_rules! classes {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Class {
            $($variant,)*
        }

        impl Class {
            /// A class's place here is its discriminant.
            pub const ALL: &[Class] = &[$(Class::$variant,)*];
            /// The name and the meaning of each.
            pub const GLOSSARY: &[(&str, &str)] = &[$(($name, $meaning),)*];
        }
    };
}

classes! {
    Namespace "namespace" "The name of a namespace, a module or a package.",
    Type "type" "The name of a type of any sort.",
    Class "class" "The name of a class.",
    Enum "enum" "The name of an enumeration.",
    Interface "interface" "The name of an interface.",
    Struct "struct" "The name of a structure.",
    TypeParameter "typeParameter" "The name of a parameter that stands for a type.",
    Parameter "parameter" "The name of a function's parameter.",
    Variable "variable" "Any other name.",
    Property "property" "The name of a field, or a key.",
    EnumMember "enumMember" "The name of one value of an enumeration, or a constant.",
    Event "event" "The name of an event.",
    Function "function" "The name of a function.",
    Method "method" "The name of a method.",
    Macro "macro" "The name of a macro.",
    Keyword "keyword" "A word of the language.",
    Modifier "modifier" "A word that qualifies a declaration.",
    Comment "comment" "A comment.",
    String "string" "Quoted text.",
    Number "number" "A number.",
    Regexp "regexp" "A regular expression.",
    Operator "operator" "An operator.",
    Decorator "decorator" "An annotation or a decorator.",
}

impl Class {
    pub fn name(self) -> &'static str {
        Class::GLOSSARY[self as usize].0
    }

    pub fn named(name: &str) -> Option<Class> {
        Class::ALL.iter().copied().find(|class| class.name() == name)
    }
}
