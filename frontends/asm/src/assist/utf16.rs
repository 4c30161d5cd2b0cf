//! Editors count UTF-16 units where the assembler counts bytes.

/// An index of a text, since counting anew for each of its words would be quadratic.
pub struct Utf16 {
    /// For each character beyond ASCII: where it ends, and by how much bytes outnumber units up to there.
    surplus: Vec<(u32, u32)>,
}

impl Utf16 {
    /// Indexes a text.
    pub fn new(text: &str) -> Self {
        let surplus = text.char_indices().filter(|(_, c)| !c.is_ascii()).scan(0, |total, (at, c)| {
            *total += (c.len_utf8() - c.len_utf16()) as u32;
            Some(((at + c.len_utf8()) as u32, *total))
        });
        Utf16 { surplus: surplus.collect() }
    }

    /// The units before a byte.
    pub fn units_before(&self, offset: usize) -> u32 {
        let passed = &self.surplus[..self.surplus.partition_point(|&(end, _)| end as usize <= offset)];
        offset as u32 - passed.last().map_or(0, |&(_, total)| total)
    }

    /// The offset of the character that holds a unit of a text, or else the text's length.
    pub fn offset_of(text: &str, unit: usize) -> usize {
        let mut units = 0;
        let found = text.char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > unit
        });
        found.map_or(text.len(), |(at, _)| at)
    }
}
