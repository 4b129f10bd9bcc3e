//! The characters, in classes that no pattern of a grammar tells apart.

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::chars::Chars;
use crate::pattern::{Form, Patterns};

define_index_type! {
    /// Classes are numbered by their lowest character.
    pub struct ClassId = u32;
}

pub struct Alphabet {
    /// Ascending ranges that no set cuts in two, each with its class.
    atoms: Vec<((u32, u32), ClassId)>,
    classes: IndexVec<ClassId, Vec<(u32, u32)>>,
}

impl Alphabet {
    pub fn new(patterns: &Patterns) -> Self {
        let mut sets = FxHashSet::from_iter([Chars::any()]);
        for form in patterns.iter().flat_map(|pattern| pattern.forms()) {
            match form {
                Form::Literal(literal) => sets.extend(literal.sets()),
                Form::Set(chars, _) => _ = sets.insert(chars.clone()),
                _ => {}
            }
        }
        let ranges = sets.iter().flat_map(Chars::ranges);
        let mut bounds: Vec<u32> = ranges.flat_map(|&(low, high)| [low, high + 1]).collect();
        bounds.sort_unstable();
        bounds.dedup();
        let atoms = bounds.windows(2).filter(|pair| char::from_u32(pair[0]).is_some());
        let atoms: Vec<_> = atoms.map(|pair| (pair[0], pair[1] - 1)).collect();

        // Each set gives new colours to the atoms in it, one for each that they had.
        let (mut colours, mut colour_count) = (vec![0_usize; atoms.len()], 1);
        for set in &sets {
            let mut new_colours = FxHashMap::default();
            for &(low, high) in set.ranges() {
                let [first, end] = [low, high + 1].map(|at| atoms.partition_point(|it| it.0 < at));
                for colour in &mut colours[first..end] {
                    let next = colour_count + new_colours.len();
                    *colour = *new_colours.entry(*colour).or_insert(next);
                }
            }
            colour_count += new_colours.len();
        }
        let mut order = IndexSet::new();
        let ids = colours.iter().map(|&colour| ClassId::new(order.insert_full(colour).0));
        let atoms: Vec<_> = atoms.into_iter().zip(ids).collect();
        let mut classes = IndexVec::from_vec(vec![Vec::new(); order.len()]);
        atoms.iter().for_each(|&(range, class)| classes[class].push(range));
        Alphabet { atoms, classes }
    }

    /// The classes that hold any of `chars`, ascending.
    pub fn classes_of(&self, chars: &Chars) -> Vec<ClassId> {
        let touched = |&(low, high): &(u32, u32)| {
            let first = self.atoms.partition_point(|(atom, _)| atom.1 < low);
            self.atoms[first..].iter().take_while(move |(atom, _)| atom.0 <= high).map(|it| it.1)
        };
        let mut classes: Vec<_> = chars.ranges().iter().flat_map(touched).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    pub fn chars_of(&self, classes: &[ClassId]) -> Chars {
        Chars::new(classes.iter().flat_map(|&class| &self.classes[class]).copied())
    }
}
