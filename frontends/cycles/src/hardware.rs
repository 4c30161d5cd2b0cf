//! The assumptions that a run is timed under, as people write them.

use std::fmt;
use std::str::FromStr;
use strum::{EnumString, IntoStaticStr, VariantNames};
use toyvm_asm::{did_you_mean, printable, quoted};
use toyvm_isa::{Description, parse_count};

/// The largest penalty. Totals then fit 64 bits for longer than anyone can wait.
const MOST_CYCLES: u64 = 100_000;
const LARGEST_CACHE: u64 = 1 << 24;

/// How instructions share the five stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Pipeline {
    /// One at a time.
    None,
    /// Overlapped; a value is read only after it was written back.
    Stall,
    /// Overlapped; a value goes straight to the instruction that needs it.
    #[default]
    Forward,
}

/// How the fetch stage guesses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum Predictor {
    /// It always fetches the next address.
    #[default]
    #[strum(serialize = "none")]
    None,
    /// Each branch goes as it did last time.
    #[strum(serialize = "1-bit")]
    OneBit,
    /// Each branch has a counter from 0 to 3, and is guessed taken from 2 up.
    #[strum(serialize = "2-bit")]
    TwoBit,
}

/// A cache's shape. Each number is a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Geometry {
    /// Its sets.
    pub sets: u32,
    /// The lines in a set.
    pub ways: u32,
    /// The cells in a line.
    pub cells: u32,
}

impl Geometry {
    /// The cells that it holds.
    pub fn size(self) -> u32 {
        self.sets * self.ways * self.cells
    }
}

impl FromStr for Geometry {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Option<Vec<u64>> = text.split(['x', 'X', '×', '*']).map(|it| it.trim().parse().ok()).collect();
        let Some(&[sets, ways, cells]) = numbers.as_deref() else {
            return Err("write a cache as SETSxWAYSxCELLS, such as 4x2x8: 4 sets of 2 lines of 8 cells".into());
        };
        for (number, what) in [(sets, "sets"), (ways, "ways"), (cells, "cells in a line")] {
            if !number.is_power_of_two() {
                let lower = 1u64 << number.max(1).ilog2().min(62);
                return Err(format!(
                    "the number of {what} must be a power of two, such as {lower} or {}, not {number}",
                    2 * lower
                ));
            }
        }
        match sets.saturating_mul(ways).saturating_mul(cells) {
            ..=LARGEST_CACHE => Ok(Geometry { sets: sets as u32, ways: ways as u32, cells: cells as u32 }),
            _ => {
                Err("a cache holds at most 16,777,216 cells: sets times ways times cells; give smaller numbers".into())
            }
        }
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}x{}x{}", self.sets, self.ways, self.cells)
    }
}

/// Reads a number of lost cycles.
pub fn parse_penalty(text: &str) -> Result<u64, String> {
    parse_count(text.trim())
        .filter(|&cycles| cycles <= MOST_CYCLES)
        .ok_or("give a whole number of cycles in 0..100,000".into())
}

/// Reads `MNEMONIC=N`.
pub fn parse_slow(text: &str) -> Result<(String, u64), String> {
    let (mnemonic, cycles) = text.split_once('=').ok_or("write a mnemonic, `=` and its extra cycles, as in div=11")?;
    Ok((mnemonic.trim().to_owned(), parse_penalty(cycles)?))
}

/// All the assumptions. The default is a pipeline with forwarding, and nothing else.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hardware {
    /// The pipeline.
    pub pipeline: Pipeline,
    /// The branch predictor.
    pub predictor: Predictor,
    /// The data cache.
    pub cache: Option<Geometry>,
    /// The cycles lost on each miss.
    pub miss: u64,
    /// Mnemonics, each with its extra cycles. A later entry replaces an earlier one.
    pub slow: Vec<(String, u64)>,
}

impl Default for Hardware {
    fn default() -> Self {
        Hardware {
            pipeline: Pipeline::default(),
            predictor: Predictor::default(),
            cache: None,
            miss: 10,
            slow: Vec::new(),
        }
    }
}

impl Hardware {
    /// Says so if a slow instruction belongs to none of these machines.
    pub fn check(&self, machines: &[&Description]) -> Result<(), String> {
        let is_known = |name: &str| machines.iter().any(|machine| machine.instruction(name).is_some());
        let Some((unknown, _)) = self.slow.iter().find(|(name, _)| !is_known(name)) else { return Ok(()) };
        let mnemonics = machines.iter().flat_map(|machine| machine.instructions).map(|row| row.mnemonic);
        let (owner, listing) = match machines {
            [first, rest @ ..] if rest.iter().all(|other| other.name == first.name) => {
                (format!("{} has no", first.title), format!("`toyvm isa {}` lists them", first.name))
            }
            _ => ("none of the machines has an".to_owned(), "`toyvm isa MACHINE` lists them".to_owned()),
        };
        Err(format!("{owner} instruction {}; {}", quoted(unknown), did_you_mean(unknown, mnemonics, listing)))
    }

    /// The options of `toyvm cycles` that give this hardware, word by word.
    pub fn options(&self) -> Vec<String> {
        let usual = Hardware::default();
        let options = [
            ("--pipeline", (self.pipeline != usual.pipeline).then(|| <&str>::from(self.pipeline).to_owned())),
            ("--predict", (self.predictor != usual.predictor).then(|| <&str>::from(self.predictor).to_owned())),
            ("--cache", self.cache.map(|cache| cache.to_string())),
            ("--miss", (self.miss != usual.miss).then(|| self.miss.to_string())),
        ];
        let slow = self.slow.iter().map(|(name, cycles)| ("--slow", Some(format!("{name}={cycles}"))));
        options.into_iter().chain(slow).filter_map(|(name, value)| Some([name.to_owned(), value?])).flatten().collect()
    }
}

/// In words, on one line.
impl fmt::Display for Hardware {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self.pipeline {
            Pipeline::None => "no pipeline",
            Pipeline::Stall => "a pipeline without forwarding",
            Pipeline::Forward => "a pipeline with forwarding",
        })?;
        match self.predictor {
            Predictor::None => write!(formatter, ", no prediction")?,
            predictor => write!(formatter, ", {} prediction", <&str>::from(predictor))?,
        }
        match self.cache {
            None => write!(formatter, ", no cache")?,
            Some(cache) => write!(formatter, ", a {cache} cache that loses {} on a miss", self.miss)?,
        }
        self.slow.iter().try_for_each(|(name, cycles)| write!(formatter, ", {} +{cycles}", printable(name)))
    }
}
