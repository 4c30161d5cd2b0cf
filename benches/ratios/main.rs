//! `cargo bench` measures everything that docs/speed.md reports, each as a ratio of two things timed in turn.
//! `cargo bench -- NAME` runs one part.

mod debugging;
mod files;
mod grading;
mod growth;
mod measure;
mod running;
mod watching;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 9] = [
        ("running", running::speed),
        ("watching", watching::watched_runs),
        ("start-up", running::start_up),
        ("debugging", debugging::time_travel),
        ("sweeps", grading::sweeps),
        ("grading", grading::classes),
        ("mends", grading::mends),
        ("growth", growth::tenfold),
        ("growth", growth::other_commands),
    ];
    for (name, part) in
        parts.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n== {name}");
        part();
    }
}
