//! The workbench as a folder of static files.

use crate::manual;
use crate::tools::{Done, NPM, outside_cargo, root, run, target};
use flate2::{Compression, write::GzEncoder};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use walkdir::WalkDir;
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
/// The teacher's own folder. It outlives a build, and is not among the files that a version keeps.
const COURSE: &str = "course";
/// The whole site, compressed as a web server would send it.
const MOST_BYTES: usize = 1_500_000;
/// A plain file server sends no policy, so the page carries its own.
const HEAD: &str = r#"<meta charset="utf-8">
  <meta name="carrier" content="worker">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'">"#;

pub(crate) fn site() -> Done {
    let site = target("dist/site")?;
    clear(&site)?;
    page(&site)?;
    module(&site)?;
    manual::write(&site.join("manual"))?;
    let files = files(&site)?;
    service_worker(&site, &files)?;
    let mut size = 0;
    for (_, bytes) in &files {
        let mut packed = GzEncoder::new(Vec::new(), Compression::default());
        packed.write_all(bytes)?;
        size += packed.finish()?.len();
    }
    println!("{} holds {} files, {size} bytes compressed", site.display(), files.len() + 2);
    if size < MOST_BYTES { Ok(()) } else { Err(format!("the site must stay under {MOST_BYTES} bytes").into()) }
}

/// Leaves only the teacher's folder, with a list of files in it.
fn clear(site: &Path) -> Done {
    for entry in fs::read_dir(site)? {
        let entry = entry?;
        if entry.file_name() != COURSE {
            if entry.file_type()?.is_dir() { fs::remove_dir_all(entry.path()) } else { fs::remove_file(entry.path()) }?;
        }
    }
    let list = site.join(COURSE).join("files.txt");
    if !list.exists() {
        fs::create_dir_all(site.join(COURSE))?;
        fs::copy(root().join("frontends/web/site/files.txt"), list)?;
    }
    Ok(())
}

fn page(site: &Path) -> Done {
    let web = root().join("frontends/web");
    if !web.join("node_modules/esbuild").exists() {
        run(Command::new(NPM).args(["ci", "--silent"]).current_dir(&web))?;
    }
    run(Command::new("node").arg("bundle.js").arg(site).current_dir(&web))?;
    let (index, charset) = (fs::read_to_string(site.join("index.html"))?, HEAD.lines().next().unwrap_or_default());
    if !index.contains(charset) {
        return Err(format!("index.html has no `{charset}` to put the site's settings after").into());
    }
    Ok(fs::write(site.join("index.html"), index.replacen(charset, HEAD, 1))?)
}

fn module(site: &Path) -> Done {
    // This does nothing if the target is there, and without rustup the build says what is missing.
    _ = Command::new("rustup").args(["--quiet", "target", "add", TARGET]).current_dir(root()).status();
    // Where the target cannot be added, these flags can have the standard library built: see `.ci/toolchain`.
    let (folder, flags) = (target("")?, std::env::var("TOYVM_WASM_FLAGS").unwrap_or_default());
    let mut build = outside_cargo("cargo");
    build.args(["build", "--locked", "--package", "toyvm-wasm", "--profile", "site", "--target", TARGET]);
    run(build.args(flags.split_whitespace()).arg("--target-dir").arg(&folder))?;
    let mut bindgen = Bindgen::new();
    bindgen.input_path(folder.join(TARGET).join("site/toyvm_wasm.wasm")).web(true)?;
    bindgen.typescript(false).omit_default_module_path(false).remove_name_section(true).remove_producers_section(true);
    Ok(bindgen.generate(site)?)
}

/// Each file that was built, with its path in the site.
fn files(site: &Path) -> Done<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in
        WalkDir::new(site).sort_by_file_name().into_iter().filter_entry(|entry| entry.path() != site.join(COURSE))
    {
        let path = entry?.into_path();
        if path.is_file() {
            files.push((path.strip_prefix(site)?.to_string_lossy().replace('\\', "/"), fs::read(&path)?));
        }
    }
    Ok(files)
}

fn service_worker(site: &Path, files: &[(String, Vec<u8>)]) -> Done {
    let mut digest = DefaultHasher::new();
    files.hash(&mut digest);
    let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
    let script = fs::read_to_string(root().join("frontends/web/site/offline.js"))?;
    let script = script.replace("@VERSION@", &format!("{:016x}", digest.finish())).replace("@FILES@", &names.join(" "));
    Ok(fs::write(site.join("offline.js"), script)?)
}

#[cfg(test)]
mod tests {
    use super::{Done, clear, files, fs};

    #[test]
    fn a_build_replaces_all_but_the_teachers_folder() -> Done {
        let folder = tempfile::tempdir()?;
        let site = folder.path();
        clear(site)?;
        assert!(fs::read_to_string(site.join("course/files.txt"))?.starts_with("# Your own lessons"));

        fs::create_dir(site.join("manual"))?;
        for name in ["course/files.txt", "course/20-loops.md", "manual/old.html", "old.js"] {
            fs::write(site.join(name), name)?;
        }
        let built: Vec<String> = files(site)?.into_iter().map(|(name, _)| name).collect();
        assert_eq!(built, ["manual/old.html", "old.js"]);

        clear(site)?;
        assert_eq!(fs::read_dir(site)?.count(), 1);
        for name in ["course/files.txt", "course/20-loops.md"] {
            assert_eq!(fs::read_to_string(site.join(name))?, name);
        }
        Ok(())
    }
}
