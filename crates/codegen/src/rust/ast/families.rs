//! Finds the views that have many accessors in common, so that those are printed once.
//!
//! A choice that is too large for an enum gives an accessor for each of its kinds to every view that
//! uses it. Such views become one generic type, and each of their names an alias.

use std::collections::HashSet;

/// The fewest accessors that are worth a family.
const FEWEST_SHARED: usize = 64;

pub struct Family {
    pub members: Vec<usize>,
    /// The accessors that all members have.
    pub shared: HashSet<usize>,
    /// No new member may leave fewer of them.
    fewest_shared: usize,
}

/// `views` are the numbers of each view's accessors.
pub fn find(views: &[&[usize]]) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    for (view, own) in views.iter().enumerate().filter(|(_, own)| own.len() >= FEWEST_SHARED) {
        let common = |family: &Family| {
            Vec::from_iter(own.iter().copied().filter(|it| family.shared.contains(it)))
        };
        let offers = families.iter_mut().map(|family| (common(family), family));
        let fitting = offers.filter(|(common, family)| {
            common.len() >= family.fewest_shared && 2 * common.len() >= own.len()
        });
        match fitting.max_by_key(|(common, _)| common.len()) {
            Some((common, family)) => {
                family.members.push(view);
                family.shared = common.into_iter().collect();
            }
            None => families.push(Family {
                members: vec![view],
                shared: own.iter().copied().collect(),
                fewest_shared: FEWEST_SHARED.max(own.len() * 9 / 10),
            }),
        }
    }
    families.retain(|family| family.members.len() > 1);
    families
}
