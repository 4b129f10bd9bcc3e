//! What a model makes of a text, by brute force and with nothing of the generator's.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::model::{END, Expr, Model, RESCANNED, Word};

/// Where each rule can end from each start. The number of words stands for "all of them are read".
type Ends = HashMap<(usize, usize), BTreeSet<usize>>;

/// A text as the model reads it.
pub struct Reading {
    /// The last is `END` if the text is valid, and otherwise the first with which nothing goes on.
    pub words: Vec<Word>,
    pub spans: Vec<Range<usize>>,
    pub is_valid: bool,
}

impl Model {
    pub fn read(&self, text: &[u8]) -> Reading {
        let (mut words, mut spans, mut end) = (Vec::new(), Vec::new(), 0);
        loop {
            let start = (end..text.len()).find(|&at| text[at] > b' ').unwrap_or(text.len());
            let word = Word {
                kind: text.get(start).copied().unwrap_or(END),
                is_spaced: start > end,
                is_on_new_line: words.is_empty() || text[end..start].contains(&b'\n'),
            };
            let goes_on = |word| self.goes_on(&[&words[..], &[word]].concat());
            let (rescanned, mut word, mut is_viable) =
                (Word { kind: RESCANNED, ..word }, word, goes_on(word));
            end = text.len().min(start + 1);
            if self.has_rescan && word.kind == b'd' && !is_viable && goes_on(rescanned) {
                let closer = (end..text.len()).find(|&at| text[at] != b'a');
                if let Some(closer) = closer.filter(|&at| text[at] == b'd') {
                    (word, end, is_viable) = (rescanned, closer + 1, true);
                }
            }
            words.push(word);
            spans.push(start..end);
            if !is_viable || word.kind == END {
                return Reading { words, spans, is_valid: is_viable };
            }
        }
    }

    /// Whether some reading takes all of `words`.
    pub fn goes_on(&self, words: &[Word]) -> bool {
        let mut ends = Ends::from([((0, 0), BTreeSet::new())]);
        loop {
            let before = ends.clone();
            for &(rule, start) in before.keys() {
                for alternative in &self.rules[rule] {
                    let found = self.ends(alternative, start, words, &mut ends);
                    ends.entry((rule, start)).or_default().extend(found);
                }
            }
            if ends == before {
                let is_end = words[words.len() - 1].kind == END;
                return ends[&(0, 0)].contains(&(words.len() - usize::from(is_end)));
            }
        }
    }

    fn ends(&self, expr: &Expr, at: usize, words: &[Word], known: &mut Ends) -> BTreeSet<usize> {
        let Some(&next) = words.get(at) else { return [at].into() };
        let mut after = |expr: &Expr, starts: &BTreeSet<usize>| -> BTreeSet<usize> {
            starts.iter().flat_map(|&at| self.ends(expr, at, words, known)).collect()
        };
        let here = BTreeSet::from([at]);
        match expr {
            Expr::Token(_) | Expr::AnyBut(_) => {
                self.takes(expr, next.kind).then_some(at + 1).into_iter().collect()
            }
            Expr::Test(test) => here.into_iter().filter(|_| self.passes(test, next)).collect(),
            Expr::Sequence(items) => items.iter().fold(here, |starts, item| after(item, &starts)),
            Expr::Choice(alternatives) => {
                alternatives.iter().flat_map(|it| after(it, &here)).collect()
            }
            Expr::Repeat(how, inner) => {
                let mut ends = after(inner, &here);
                while *how != '?' && !after(inner, &ends).is_subset(&ends) {
                    ends.extend(after(inner, &ends));
                }
                ends.extend((*how != '+').then_some(at));
                ends
            }
            Expr::Rule(rule) => known.entry((*rule, at)).or_default().clone(),
        }
    }

    /// The nodes and tokens of the first derivation, as depth-first search finds it. Nothing if
    /// that takes too long, as left recursion does.
    pub fn first_derivation(&self, words: &[Word]) -> Option<Vec<String>> {
        #[derive(Clone)]
        enum Goal {
            Match(Expr),
            Say(String),
        }
        let mut open = vec![(vec![Goal::Match(Expr::Rule(0))], 0, Vec::new())];
        for _ in 0..3000 {
            let (mut goals, mut at, mut said) = open.pop()?;
            let ways: Vec<Vec<Goal>> = match goals.pop() {
                None if words[at].kind == END => return Some(said),
                None => Vec::new(),
                Some(_) if goals.len() > 150 => return None,
                Some(Goal::Say(line)) => {
                    said.push(line);
                    vec![Vec::new()]
                }
                Some(Goal::Match(expr)) => match expr {
                    Expr::Token(_) | Expr::AnyBut(_) if self.takes(&expr, words[at].kind) => {
                        at += 1;
                        vec![vec![Goal::Say("token".into())]]
                    }
                    Expr::Test(test) if self.passes(&test, words[at]) => vec![Vec::new()],
                    Expr::Token(_) | Expr::AnyBut(_) | Expr::Test(_) => Vec::new(),
                    Expr::Sequence(items) => vec![items.into_iter().map(Goal::Match).collect()],
                    Expr::Choice(all) => all.into_iter().map(|it| vec![Goal::Match(it)]).collect(),
                    Expr::Repeat(how, inner) => {
                        let again = (how != '?').then(|| Expr::Repeat('*', inner.clone()));
                        let more = [*inner].into_iter().chain(again).map(Goal::Match).collect();
                        [more].into_iter().chain((how != '+').then(Vec::new)).collect()
                    }
                    Expr::Rule(rule) => {
                        let node = |(at, it): (usize, &Expr)| {
                            let (enter, exit) = (format!("n{rule}_{at}"), "exit".into());
                            vec![Goal::Say(enter), Goal::Match(it.clone()), Goal::Say(exit)]
                        };
                        self.rules[rule].iter().enumerate().map(node).collect()
                    }
                },
            };
            for way in ways.into_iter().rev() {
                let goals = goals.iter().cloned().chain(way.into_iter().rev()).collect();
                open.push((goals, at, said.clone()));
            }
        }
        None
    }
}
