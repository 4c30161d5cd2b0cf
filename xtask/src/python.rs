//! The Python package. How it is built is up to the backend that `pyproject.toml` names, so that pip builds the same.

use crate::tools::{Done, outside_cargo, root, run, target};
use std::env;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use zip::write::SimpleFileOptions;

/// Makes a new virtual environment with these packages, and gives its interpreter.
fn environment(name: &str, packages: &[&str]) -> Done<PathBuf> {
    let python = env::var_os("PYTHON").unwrap_or_else(|| if cfg!(windows) { "python" } else { "python3" }.into());
    let folder = target("environments")?.join(name);
    run(Command::new(python).args(["-m", "venv", "--clear"]).arg(&folder))
        .map_err(|error| format!("{error}; this needs Python 3.9 or later, which PYTHON may name"))?;
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    run(pip_install(&python).args(packages))?;
    Ok(python)
}

fn pip_install(python: &Path) -> Command {
    let mut pip = Command::new(python);
    pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]);
    pip
}

fn build(options: &[&str]) -> Done {
    let mut build = outside_cargo(environment("build", &["build>=1.2,<2"])?);
    // What is handed to users must not make do with the workbench's plain editor.
    build.env("TOYVM_FULL_PAGE", "1");
    run(build.args(["-m", "build", "--outdir"]).arg(target("dist")?).args(options).arg(root()))
}

fn wheels() -> Done<Vec<PathBuf>> {
    let paths = fs::read_dir(target("dist")?)?.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| path.extension().is_some_and(|extension| extension == "whl")).collect())
}

fn the_wheel() -> Done<PathBuf> {
    let [wheel] = <[PathBuf; 1]>::try_from(wheels()?).map_err(|_| "run `cargo xtask wheel` first")?;
    Ok(wheel)
}

pub(crate) fn wheel(old_glibc: bool) -> Done {
    wheels()?.iter().try_for_each(fs::remove_file)?;
    let compatibility = if old_glibc { "manylinux2014 --zig" } else { "pypi" };
    build(&["--wheel", &format!("--config-setting=maturin.build-args=--compatibility {compatibility}")])
}

pub(crate) fn sdist() -> Done {
    build(&["--sdist"])
}

pub(crate) fn test_wheel() -> Done {
    let (wheel, python) = (the_wheel()?, environment("test", &["ipykernel", "nbclient", "pytest"])?);
    let has_rust = |folder: &PathBuf| {
        ["cargo", "rustc"].iter().any(|tool| folder.join(tool).with_extension(env::consts::EXE_EXTENSION).exists())
    };
    let others = env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .filter(|folder| !has_rust(folder))
        .collect::<Vec<_>>();
    let path = env::join_paths(python.parent().map(Path::to_owned).into_iter().chain(others))?;
    run(pip_install(&python).arg("--no-index").arg(wheel).env("PATH", &path))?;
    let mut pytest = Command::new(&python);
    pytest.args(["-B", "-m", "pytest", "--quiet", "-p", "no:cacheprovider"]).arg(root().join("frontends/python/tests"));
    run(pytest.env("PATH", path).env_remove("PYTHONPATH").current_dir(target("environments")?))
}

pub(crate) fn executables() -> Done {
    let mut wheel = zip::ZipArchive::new(File::open(the_wheel()?)?)?;
    let name = format!("toyvm-{}-{}-{}.zip", env!("CARGO_PKG_VERSION"), env::consts::OS, env::consts::ARCH);
    let mut archive = zip::ZipWriter::new(File::create(target("dist")?.join(name))?);
    for command in ["toyvm", "hmmm"].map(|command| format!("{command}{}", env::consts::EXE_SUFFIX)) {
        let inside = format!("toyvm-{}.data/scripts/{command}", env!("CARGO_PKG_VERSION"));
        archive.start_file(command, SimpleFileOptions::default().unix_permissions(0o755))?;
        std::io::copy(&mut wheel.by_name(&inside)?, &mut archive)?;
    }
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        archive.start_file(licence, SimpleFileOptions::default())?;
        archive.write_all(&fs::read(root().join(licence))?)?;
    }
    archive.finish()?;
    Ok(())
}
