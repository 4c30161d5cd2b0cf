//! Bundles the page for `src/page.rs`, writing only into `OUT_DIR`. Where Node.js or npm does not work, the page gets a
//! plain text area in place of its editor, unless `TOYVM_FULL_PAGE=1` makes that an error.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

const FULL_PAGE: &str = "TOYVM_FULL_PAGE";
const LOCK: &str = "package-lock.json";
const BUNDLER: [&str; 3] = ["bundle.js", "package.json", LOCK];
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
/// For one command. npm gives up on a silent network well before this.
const PATIENCE: Duration = Duration::from_secs(180);

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed={FULL_PAGE}");
    BUNDLER.iter().chain(&["page"]).for_each(|path| println!("cargo::rerun-if-changed={path}"));
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("Cargo sets OUT_DIR"))?);
    let page = out.join("page");
    if let Err(cause) = bundle(&out.join("npm"), &page) {
        if env::var_os(FULL_PAGE).is_some_and(|value| value == "1") {
            println!(
                "cargo::error={FULL_PAGE}=1 asks for the workbench's editor, but {cause}. \
                 It needs Node.js, npm and, once, the network."
            );
            return Ok(());
        }
        println!(
            "cargo::warning=the workbench gets a plain text area in place of its editor, because {cause}. \
             Once Node.js and npm work, build again with {FULL_PAGE}=1."
        );
        copy_plain_page(&page)?;
    }
    let entry =
        |name: &String| format!("({name:?}, include_bytes!(concat!(env!(\"OUT_DIR\"), \"/page/\", {name:?}))),\n");
    fs::write(out.join("files.rs"), format!("&[\n{}]", names(&page)?.iter().map(entry).collect::<String>()))
}

/// Works on a copy of the sources, because packages are looked for beside the files that import them.
fn bundle(work: &Path, page: &Path) -> io::Result<()> {
    copy_folder(Path::new("page"), &work.join("page"))?;
    for name in BUNDLER {
        copy(Path::new(name), &work.join(name))?;
    }
    let installed = work.join("node_modules").join("installed-lock.json");
    if fs::read(&installed).ok() != Some(fs::read(LOCK)?) {
        install(work, "--offline").or_else(|_| install(work, "--fetch-timeout=20000"))?;
        copy(Path::new(LOCK), &installed)?;
    }
    empty(page)?;
    run(work, Command::new("node").arg("bundle.js").arg(page))
}

fn install(work: &Path, network: &str) -> io::Result<()> {
    let quiet = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error"];
    run(
        work,
        Command::new(NPM).args(["ci", "--omit=dev", "--include=optional", "--fetch-retries=0", network]).args(quiet),
    )?;
    // esbuild's executable is an optional package, and npm passes over one that it cannot get.
    run(work, Command::new("node").args(["--eval", "require('esbuild').transformSync('')"]))
}

fn run(work: &Path, command: &mut Command) -> io::Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let fail = |what: String| io::Error::other(format!("`{program}` {what}"));
    // A file, since a pipe would have to be drained, and may be held open by what the command leaves behind.
    let path = work.join("log.txt");
    let log = File::create(&path)?;
    command.current_dir(work).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => fail("was not found".to_owned()),
        _ => fail(format!("did not start ({error})")),
    })?;
    let start = Instant::now();
    loop {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(()),
            Some(_) => return Err(fail(format!("failed (see {})", path.display()))),
            None if start.elapsed() < PATIENCE => thread::sleep(Duration::from_millis(20)),
            None => {
                child.kill().and_then(|()| child.wait())?;
                return Err(fail(format!("did not finish in {} seconds", PATIENCE.as_secs())));
            }
        }
    }
}

fn copy_plain_page(page: &Path) -> io::Result<()> {
    empty(page)?;
    for name in names(Path::new("page"))? {
        let source = Path::new("page").join(&name);
        if source.is_file() && !name.ends_with(".ts") && name != "types.js" {
            copy(&source, &page.join(name))?;
        }
    }
    fs::rename(page.join("plain-editor.js"), page.join("editor.js"))
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    empty(to)?;
    names(from)?.iter().try_for_each(|name| match from.join(name) {
        folder if folder.is_dir() => copy_folder(&folder, &to.join(name)),
        file => copy(&file, &to.join(name)),
    })
}

/// Unlike `fs::copy`, this makes a file that can be written over even if the sources are read-only.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    fs::write(to, fs::read(from)?)
}

fn empty(folder: &Path) -> io::Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)
}

/// What a folder holds, in order, apart from hidden files.
fn names(folder: &Path) -> io::Result<Vec<String>> {
    let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
    let mut names = fs::read_dir(folder)?.map(|entry| entry.map(name)).collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    Ok(names)
}
