//! Timing and weighing.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use toyvm_asm::{Choice, Program};

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) fn workload(name: &str) -> PathBuf {
    in_repository("benches/workloads").join(name)
}

pub(crate) fn load(path: &Path) -> Program {
    let document =
        toyvm_asm::open(toyvm::MACHINES, &path.to_string_lossy(), &std::fs::read(path).unwrap(), Choice::default());
    document.unwrap().assemble().unwrap().program().unwrap().clone()
}

/// `TOYVM` may give the whole path of another build to measure.
pub(crate) fn executable() -> PathBuf {
    std::env::var_os("TOYVM").map_or(env!("CARGO_BIN_EXE_toyvm").into(), PathBuf::from)
}

pub(crate) fn toyvm(command: &str, file: &Path, options: &[&str]) -> Command {
    let mut toyvm = Command::new(executable());
    toyvm.arg(command).arg(file).args(options);
    toyvm
}

pub(crate) fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub(crate) fn process_seconds(command: &mut Command) -> f64 {
    seconds(|| {
        assert!(
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success(),
            "{command:?}"
        )
    })
}

/// The processor time of the processes that `work` waits for, where Linux tells, and else the time that it takes.
pub(crate) fn processor_seconds(work: impl FnOnce()) -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let ticks_of_children = || {
        let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
        stat.rsplit_once(") ")?.1.split(' ').skip(13).take(2).map(|it| it.parse::<f64>().ok()).sum::<Option<f64>>()
    };
    let (before, elapsed, after) = (ticks_of_children(), seconds(work), ticks_of_children());
    before.zip(after).map_or(elapsed, |(before, after)| (after - before) / TICKS_A_SECOND)
}

/// The median of each of the figures that a round gives.
pub(crate) fn medians<const N: usize>(rounds: usize, round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let results: Vec<[f64; N]> = std::iter::repeat_with(round).take(rounds).collect();
    std::array::from_fn(|index| {
        let mut figures: Vec<f64> = results.iter().map(|result| result[index]).collect();
        figures.sort_by(f64::total_cmp);
        figures[rounds / 2]
    })
}

fn peak_kib(child: &Child) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()
}

/// The most memory that a process holds, where Linux tells. Its standard input gets `input` and stays open for a second
/// more, so that a process which waits there can be seen at its peak.
pub(crate) fn peak_memory(command: &mut Command, input: &str) -> String {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let (start, mut peak) = (Instant::now(), None);
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), input.as_bytes()).unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = peak_kib(&child).or(peak);
        child.stdin.take_if(|_| start.elapsed() > Duration::from_secs(1));
        std::thread::sleep(Duration::from_millis(1));
    }
    peak.map_or_else(|| "not measured".to_owned(), |kib| format!("{:.1} MiB", kib as f64 / 1024.0))
}
