//! Sweeps of short runs, and classes of two sizes.

use crate::measure::{in_repository, load, medians, peak_memory, process_seconds, seconds, toyvm, workload};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use toyvm_lab::{Contender, Inputs, Ranges, Runner, compare};

pub(crate) fn sweeps() {
    let threads = rayon::current_num_threads();
    let inputs = Inputs::Every(Ranges::parse(["1", "0..255", "1..4000"]).unwrap());
    for name in ["short.hmmm", "short.hal", "short.uasm"] {
        let contenders = [Contender { program: load(&workload(name)), max_steps: u64::MAX }];
        let long_runs = |_: rayon::BroadcastContext| {
            let mut runner = Runner::new(&contenders[0].program, u64::MAX);
            let time = seconds(|| (0..2000).for_each(|_| assert!(runner.run(b"255 7"))));
            2000.0 * runner.steps() as f64 / time
        };
        let [length, ratio] = medians(5, || {
            // All threads are busy in both halves, since cores can slow each other down.
            let plain: f64 = rayon::broadcast(long_runs).iter().sum();
            let mut steps = 0.0;
            let sweep = seconds(|| steps = compare(&contenders, &inputs, &|_| {}).measures[0].steps as f64);
            [steps / inputs.count() as f64, steps / sweep / plain]
        });
        println!("{name:22}runs of {length:.0} steps keep {ratio:.2} of the speed of long runs, on {threads} threads");
    }
}

/// Canvas's archive of a class of this size, whose students hand in the sample submissions in turn.
fn download(folder: &Path, size: usize) -> PathBuf {
    let samples = std::fs::read_dir(in_repository("examples/assignment/submissions")).unwrap();
    let samples: Vec<PathBuf> = samples.map(|entry| entry.unwrap().path()).collect();
    let path = folder.join(format!("{size}.zip"));
    let mut archive = zip::ZipWriter::new(File::create(&path).unwrap());
    for (number, sample) in (1000..).zip(samples.iter().cycle().take(size)) {
        let name = format!("student{number}_{number}_5{number}_{}", sample.file_name().unwrap().display());
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&std::fs::read(sample).unwrap()).unwrap();
    }
    archive.finish().unwrap();
    path
}

pub(crate) fn classes() {
    let (assignment, folder) = (in_repository("examples/assignment/assignment.toml"), tempfile::tempdir().unwrap());
    let grade = |size| toyvm("grade", &assignment, &[download(folder.path(), size).to_str().unwrap(), "--students"]);
    let mut classes = [100, 1000].map(grade);
    let [ratio] = medians(5, || [process_seconds(&mut classes[1]) / process_seconds(&mut classes[0])]);
    println!("1,000 students take {ratio:.1} times as long as 100, and {}", peak_memory(&mut classes[1], ""));
}

/// The worst case: no change can make a program write this, so the search goes on to the end of its budget.
pub(crate) fn mends() {
    let folder = tempfile::tempdir().unwrap();
    let assignment = folder.path().join("hopeless.toml");
    for (isa, extension) in [("hmmm", "hmmm"), ("hummus", "hal"), ("umach", "uasm")] {
        std::fs::write(&assignment, format!("isa = '{isa}'\n[[case]]\ninput = [12, 7]\noutput = [97, 31, 59, 26]"))
            .unwrap();
        let examples = std::fs::read_dir(in_repository("examples")).unwrap().map(|entry| entry.unwrap().path());
        let programs = examples.map(|folder| folder.join(folder.file_name().unwrap()).with_extension(extension));
        let search = |program: PathBuf| {
            let mut grade = toyvm("grade", &assignment, &[program.to_str().unwrap(), "--mends"]);
            process_seconds(grade.env("RAYON_NUM_THREADS", "1"))
        };
        let mut times: Vec<f64> = programs.filter(|program| program.exists()).map(search).collect();
        times.sort_by(f64::total_cmp);
        let mut plain = toyvm("run", &workload("gcds.hmmm"), &["--max-steps", "100000000", "--input", "2500"]);
        let [unit] = medians(3, || [seconds(|| _ = plain.output().unwrap())]);
        let (median, most) = (times[times.len() / 2], times[times.len() - 1]);
        println!(
            "{isa:8}{} programs: median {median:.2} s, slowest {most:.2} s, which is {:.1} times a run of 100 million steps",
            times.len(),
            most / unit
        );
    }
}
