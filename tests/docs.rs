//! Keeps the manual true: its tables are those of the code, and its links lead to files.
//!
//! A table stands between `<!-- generated: NAME -->` and `<!-- end generated -->`. After a change to the code,
//! `TOYVM_BLESS=1 cargo test --test docs` rewrites the tables, and the types of the workbench's page.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use toyvm::MACHINES;
use toyvm_asm::LINTS;
use toyvm_asm::reference::{self, Entry};
use toyvm_isa::{Description, Isa, Register};

const END: &str = "<!-- end generated -->";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()));
    text.replace("\r\n", "\n")
}

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("`{text}`") }
}

fn codes(words: &[&str]) -> String {
    words.iter().map(|word| code(word)).collect::<Vec<_>>().join(", ")
}

/// A Markdown table, without the columns that are empty in every row.
fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<_> = rows.collect();
    let columns: Vec<usize> = (0..N).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    let line = |cells: [String; N]| {
        let cells: Vec<_> = columns.iter().map(|&column| cells[column].replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    [header.map(String::from), header.map(|_| "---".to_owned())].into_iter().chain(rows).map(line).collect()
}

fn registers(description: &Description) -> String {
    let row = |run: &[Register]| {
        let span = |show: &dyn Fn(&Register) -> String| match run {
            [first, .., last] => format!("{}..{}", show(first), show(last)),
            _ => show(&run[0]),
        };
        let number = |register: &Register| {
            (description.register_named(register.name).unwrap() as i64 + description.first_register).to_string()
        };
        // Numbers are worth a column only where the names do not give them away.
        let numbers = if description.first_register == 0 { String::new() } else { span(&number) };
        let access = if run[0].refuses_writes() { "read-only" } else { "" };
        [span(&|register| code(register.name)), numbers, access.to_owned(), run[0].role.to_owned()]
    };
    let runs = description.registers.chunk_by(|a, b| (a.role, a.kind) == (b.role, b.kind));
    table(["Register", "Number", "Access", "Holds"], runs.map(row))
}

fn instructions(entries: &[Entry]) -> String {
    let row = |entry: &Entry| {
        let (ranges, origin) = (entry.ranges.join("; "), entry.origin.to_owned());
        [code(&entry.form), entry.meaning.clone(), ranges, code(&entry.encoding), codes(entry.aliases), origin]
    };
    let real = entries.iter().filter(|entry| !entry.encoding.is_empty());
    table(["Instruction", "Effect", "Range", "Encoding", "Aliases", "Origin"], real.map(row))
}

/// The pseudo-instructions and directives.
fn directives(entries: &[Entry]) -> String {
    let others = entries.iter().filter(|entry| entry.encoding.is_empty());
    table(["Statement", "Effect"], others.map(|entry| [code(&entry.form), entry.meaning.clone()]))
}

fn library(isa: &'static dyn Isa) -> String {
    let rows = reference::library(isa).into_iter().map(|entry| [code(&entry.form), entry.meaning, entry.changes]);
    table(["Entry", "Effect", "Changes"], rows)
}

fn phrases(entry: &Entry) -> String {
    let rows = entry.phrases.iter().map(|phrase| {
        let (usual, others) = phrase.spellings.split_first().unwrap();
        [phrase.value.to_string(), code(&format!("{} {usual}", entry.name)), codes(others), phrase.meaning.to_owned()]
    });
    table(["ARG", "Instruction", "Other spellings of the operand", "Effect"], rows)
}

/// The page with the named block replaced.
fn with_block(page: &str, name: &str, content: &str) -> Option<String> {
    let start = format!("<!-- generated: {name} -->\n");
    let (before, rest) = page.split_once(&start)?;
    let (_, after) = rest.split_once(END)?;
    Some(format!("{before}{start}\n{content}\n{END}{after}"))
}

fn check_page(page: &str, blocks: &[(String, String)]) {
    let path = root().join("docs").join(page);
    let written = read(&path);
    for marker in ["<!-- generated:", END] {
        assert_eq!(written.matches(marker).count(), blocks.len(), "docs/{page} has the wrong number of `{marker}`");
    }
    let expected = blocks.iter().fold(written.clone(), |text, (name, content)| {
        with_block(&text, name, content).unwrap_or_else(|| panic!("docs/{page} lacks the generated block `{name}`"))
    });
    if expected != written && std::env::var_os("TOYVM_BLESS").is_some() {
        return fs::write(&path, expected).unwrap();
    }
    for (line, (written, expected)) in (1..).zip(written.split('\n').zip(expected.split('\n'))) {
        assert_eq!(written, expected, "docs/{page}:{line} is out of date; run `TOYVM_BLESS=1 cargo test --test docs`");
    }
}

#[test]
fn each_machine_has_a_page_with_its_own_tables() {
    for &isa in MACHINES {
        let description = isa.description();
        let entries = reference::entries(description);
        let mut blocks = vec![
            ("registers".to_owned(), registers(description)),
            ("instructions".to_owned(), instructions(&entries)),
            ("directives".to_owned(), directives(&entries)),
            ("library".to_owned(), library(isa)),
        ];
        let with_phrases = entries.iter().filter(|entry| !entry.phrases.is_empty());
        blocks.extend(with_phrases.map(|entry| (format!("phrases of {}", entry.name), phrases(entry))));
        check_page(&format!("{}.md", description.name), &blocks);
    }
}

#[test]
fn every_lint_is_listed() {
    let rows = LINTS.iter().map(|lint| [code(lint.code), lint.summary.to_owned()]);
    check_page("check-and-fmt.md", &[("lints".to_owned(), table(["Code", "Reported when"], rows))]);
}

fn pages_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let pages = paths.flat_map(|path| if path.is_dir() { pages_in(&path) } else { vec![path] });
    pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// The files that a page's relative links and pictures name. Code is passed over.
fn linked_files(page: &str) -> Vec<String> {
    let (mut targets, mut in_fence) = (Vec::new(), false);
    for line in page.lines().map(str::trim_start) {
        in_fence ^= line.starts_with("```");
        if in_fence {
            continue;
        }
        let prose: String = line.split('`').step_by(2).collect();
        let inline = prose.split("](").skip(1).filter_map(|rest| rest.split([')', ' ']).next());
        let definition = prose.strip_prefix('[').and_then(|rest| rest.split_once("]: "));
        let defined = definition.and_then(|(_, rest)| rest.split_whitespace().next());
        let files = inline.chain(defined).filter_map(|target| target.split('#').next());
        targets.extend(files.filter(|file| !file.is_empty() && !file.contains(':')).map(String::from));
    }
    targets
}

#[test]
fn links_are_found_in_prose_and_not_in_code() {
    let page =
        "[`a`](a.md#part) ![b](b.png \"B\") [c](#c) [d](https://example.org) `[e](e)`\n```\n[f](f)\n```\n[g]: ../g";
    assert_eq!(linked_files(page), ["a.md", "b.png", "../g"]);
}

#[test]
fn relative_links_lead_to_files() {
    let mut broken = Vec::new();
    for page in pages_in(&root().join("docs")).into_iter().chain([root().join("README.md")]) {
        let missing = linked_files(&read(&page)).into_iter().filter(|file| !page.parent().unwrap().join(file).exists());
        broken.extend(missing.map(|file| format!("{}: {file}", page.display())));
    }
    assert!(broken.is_empty(), "these links lead nowhere:\n{}", broken.join("\n"));
}

#[test]
fn the_pages_types_are_those_of_the_workbench() {
    let (path, types) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/frontends/web/page/types.d.ts"), toyvm_workbench::typescript());
    if std::env::var_os("TOYVM_BLESS").is_some() {
        fs::write(path, &types).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == types, "{path} is stale; TOYVM_BLESS=1 rewrites it");
}

#[test]
fn the_architecture_page_has_each_crate_with_what_it_builds_on() {
    let page = read(&root().join("docs/architecture.md"));
    let folders = ["backends", "frontends"].into_iter().flat_map(|it| fs::read_dir(root().join(it)).unwrap());
    for folder in folders.map(|entry| entry.unwrap().path()).chain([root().join("isa")]) {
        let Ok(manifest) = fs::read_to_string(folder.join("Cargo.toml")) else { continue };
        let manifest: toml::Table = toml::from_str(&manifest).unwrap();
        let names = manifest["dependencies"].as_table().unwrap().keys().filter(|name| name.starts_with("toyvm"));
        let used: BTreeSet<_> = names.map(|name| code(name.trim_start_matches("toyvm-"))).collect();
        let start = format!("| [`{}`]", folder.file_name().unwrap().display());
        let row = page.lines().find(|line| line.starts_with(&start)).unwrap_or_else(|| panic!("no row {start}"));
        let listed = row.split('|').nth(3).unwrap().split([',', ' ']).filter(|name| !name.is_empty());
        assert_eq!(listed.map(String::from).collect::<BTreeSet<_>>(), used, "{start}");
    }
}
