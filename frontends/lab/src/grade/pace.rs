//! How fast a right program must be.

use toyvm_cycles::Hardware;
use toyvm_debug::grouped;

/// What a run's length is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Unit {
    Steps,
    Cycles,
}

/// A case's demands on speed.
#[derive(Clone, Default)]
pub(super) struct Pace {
    /// For each of its runs.
    pub(super) limits: Vec<(Unit, u64)>,
    pub(super) leaderboard: Option<Unit>,
    pub(super) hardware: Hardware,
}

/// A run that took longer than its limit.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub(super) unit: Unit,
    pub(super) taken: u64,
    pub(super) limit: u64,
}

impl Excess {
    pub(super) fn describe(self) -> String {
        let (unit, taken, limit) = (<&str>::from(self.unit), grouped(self.taken), grouped(self.limit));
        format!("the result is right, but it takes {taken} {unit}, and the limit is {limit}")
    }
}

impl Pace {
    pub(super) fn counts(&self, unit: Unit) -> bool {
        self.leaderboard == Some(unit) || self.limits.iter().any(|(limited, _)| *limited == unit)
    }

    pub(super) fn describe(&self, case: &str) -> impl Iterator<Item = String> {
        self.limits.iter().map(move |&(unit, limit)| {
            let with = if unit == Unit::Cycles { format!(", with {}", self.hardware) } else { String::new() };
            format!("In the case “{case}”, a run may take {} {}{with}.", grouped(limit), <&str>::from(unit))
        })
    }
}
