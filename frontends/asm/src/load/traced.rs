//! Text that was cut and joined from parts of a file, and still knows where each part came from.

use crate::source::Origin;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(super) struct Traced {
    pub(super) text: String,
    pub(super) origins: Vec<Origin>,
}

impl Traced {
    pub(super) fn new(text: &str, in_file: usize) -> Self {
        let mut traced = Traced::default();
        traced.push(text, in_file);
        traced
    }

    /// The bytes of memory that it takes.
    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.origins[..])
    }

    pub(super) fn push(&mut self, text: &str, in_file: usize) {
        let at = self.text.len();
        if !text.is_empty() && self.origins.last().is_none_or(|last| last.of(at) != in_file) {
            self.origins.push(Origin::new(at, in_file));
        }
        self.text += text;
    }

    pub(super) fn push_part(&mut self, other: &Traced, part: Range<usize>) {
        let first = other.origins.partition_point(|origin| origin.at() <= part.start).saturating_sub(1);
        for (index, origin) in other.origins.iter().enumerate().skip(first).take_while(|(_, it)| it.at() < part.end) {
            let start = origin.at().max(part.start);
            let end = other.origins.get(index + 1).map_or(part.end, |next| next.at().min(part.end));
            self.push(&other.text[start..end], origin.of(start));
        }
    }

    pub(super) fn push_all(&mut self, other: &Traced) {
        self.push_part(other, 0..other.text.len());
    }

    pub(super) fn part(&self, part: Range<usize>) -> Traced {
        let mut traced = Traced::default();
        traced.push_part(self, part);
        traced
    }

    /// Where a slice of the text lies in it.
    pub(super) fn range_of(&self, slice: &str) -> Range<usize> {
        let start = slice.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + slice.len()
    }

    /// Whether an assembler would see no difference between this and another text.
    pub(super) fn reads_like(&self, other: &str) -> bool {
        fn lines(text: &str) -> impl Iterator<Item = &str> {
            text.split(['\n', '\r']).map(|line| line.trim_matches([' ', '\t'])).filter(|line| !line.is_empty())
        }
        lines(&self.text).eq(lines(other))
    }
}
