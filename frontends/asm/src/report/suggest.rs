//! Finding the word that was probably meant.

/// Longer words are nobody's typing slips, and comparing them would be slow.
const LONGEST: usize = 64;
/// Only so many candidates are compared, so that a hint stays quick in a file with very many names.
const MOST_CANDIDATES: usize = 5000;

/// How far a candidate is from a word, whatever the letter case; `None` if too far to be what was meant.
pub(crate) fn distance(word: &str, candidate: &str) -> Option<usize> {
    if word.len() > LONGEST || word.len().abs_diff(candidate.len()) > 3 {
        return None;
    }
    let distance = strsim::osa_distance(&word.to_lowercase(), &candidate.to_lowercase());
    let longer = word.len().max(candidate.len());
    (distance < longer && distance <= (longer + 1) / 3).then_some(distance)
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.into_iter().take(MOST_CANDIDATES).filter_map(|other| Some((distance(word, other)?, other)));
    scored.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// All candidates that are as near to `word` as the [`nearest`].
pub(crate) fn all_nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let scored = candidates.into_iter().take(MOST_CANDIDATES).filter_map(|other| Some((distance(word, other)?, other)));
    let scored: Vec<_> = scored.collect();
    let least = scored.iter().map(|(distance, _)| *distance).min();
    scored.into_iter().filter(|(distance, _)| Some(*distance) == least).map(|(_, other)| other).collect()
}

/// A hint that offers the [`nearest`] candidate, or `otherwise` if none is near.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>, otherwise: String) -> String {
    nearest(word, candidates).map_or(otherwise, |name| format!("did you mean `{name}`?"))
}
