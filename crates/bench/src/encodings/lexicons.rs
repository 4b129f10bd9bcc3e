//! Sets of tokens, each of which can be written for Ellkay and for logos with the same ids.

use std::collections::BTreeSet;

pub struct Lexicon {
    literals: Vec<String>,
    patterns: &'static [&'static str],
}

impl Lexicon {
    pub fn json() -> Self {
        let literals = "true false null { } [ ] , :".split(' ').map(String::from).collect();
        let patterns = &[
            r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#,
            r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?",
            r"[ \t\n\r]+",
        ];
        Lexicon { literals, patterns }
    }

    /// 200 made-up keywords beside Unicode identifiers, and a megabyte of text in them. Two words
    /// in five are keywords, and one in twenty is not ASCII.
    pub fn keywords() -> (Self, String) {
        let mut random = Random(1);
        let mut keywords = BTreeSet::new();
        while keywords.len() < 200 {
            keywords.insert(random.word());
        }
        let mut literals: Vec<String> = keywords.into_iter().collect();
        let mut text = String::new();
        while text.len() < 1_000_000 {
            text += &match random.below(20) {
                0..8 => literals[random.below(200)].clone(),
                8 => ["größe", "значение", "名前", "πλάτος"][random.below(4)].to_owned(),
                9 => random.below(1000).to_string(),
                _ => random.word(),
            };
            text += [" ", " ", " ", ", ", "(", ") ", " = ", ";\n    "][random.below(8)];
        }
        literals.extend(", ( ) = ;".split(' ').map(String::from));
        let patterns = &[r"\p{XID_Start}\p{XID_Continue}*", "[0-9]+", r"[ \t\n\r]+"];
        (Lexicon { literals, patterns }, text)
    }

    pub fn grammar(&self) -> String {
        let literals = self.literals.iter().map(|text| format!("{text:?}"));
        let patterns = self.patterns.iter().map(|regex| format!("/{}/", regex.replace('/', r"\/")));
        (1..)
            .zip(literals.chain(patterns))
            .map(|(id, token)| format!("T{id} = {token};\n"))
            .collect()
    }

    /// `enum Token`.
    pub fn logos(&self) -> String {
        let literals = self.literals.iter().map(|text| format!("token({text:?}, priority = 9)"));
        let patterns = self.patterns.iter().map(|regex| format!("regex({regex:?})"));
        let variant = |(id, attribute)| format!("#[{attribute}] T{id} = {id},\n");
        let variants: String = (1..).zip(literals.chain(patterns)).map(variant).collect();
        format!("#[derive(logos::Logos)]\nenum Token {{\n{variants}}}\n")
    }
}

/// A linear congruential generator: the same text on every run.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    /// Two to ten letters, consonants and vowels in turn.
    fn word(&mut self) -> String {
        let letters: [&[u8]; 2] = [b"bcdfghlmnprstvw", b"aeiou"];
        let first = self.below(2);
        let places = first..first + 2 + self.below(9);
        places.map(|at| char::from(letters[at % 2][self.below(letters[at % 2].len())])).collect()
    }
}
