//! What a class most often gets wrong.

use crate::grade::Grade;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use toyvm_asm::printable;

/// What a class most often gets wrong. Each list has texts with their number of rows, the commonest first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Kinds of reason, such as `fault overflow`.
    pub reasons: Vec<(String, usize)>,
    /// Inputs on which a case first failed.
    pub inputs: Vec<(String, usize)>,
}

/// Counts the reasons and the failing inputs of a class, each once for a row.
pub fn summary(grades: &[Grade]) -> Summary {
    let (mut reasons, mut inputs) = (BTreeMap::new(), BTreeMap::new());
    for grade in grades {
        for problem in &grade.problems {
            let title = problem.name.as_ref().map_or_else(String::new, |name| printable(&format!("{name}: ")));
            let count = |counts: &mut BTreeMap<String, usize>, texts: BTreeSet<&String>| {
                texts.into_iter().for_each(|text| *counts.entry(format!("{title}{text}")).or_default() += 1);
            };
            let misses = || grade.cases_of(problem).flat_map(|case| &case.miss);
            count(&mut reasons, misses().map(|miss| &miss.kind).chain(&problem.kinds).collect());
            count(&mut inputs, misses().map(|miss| &miss.input).filter(|input| !input.is_empty()).collect());
        }
    }
    let ranked = |counts: BTreeMap<String, usize>| {
        let mut list: Vec<_> = counts.into_iter().collect();
        list.sort_by_key(|(_, count)| Reverse(*count));
        list
    };
    Summary { reasons: ranked(reasons), inputs: ranked(inputs) }
}
