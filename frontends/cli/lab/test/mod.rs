//! `toyvm test`.

pub(crate) mod args;
mod json;
mod readiness;
mod tally;
mod text;

use crate::failure::{ERRORS_FOUND, Failure, Finish};
use crate::files::{self, Loaded};
use crate::includes::Disk;
use crate::{examples, folders, terminal};
use args::TestArgs;
use tally::Tally;
use toyvm_asm::Text;

pub(crate) fn test(args: &TestArgs) -> Finish {
    let mut tally = Tally::default();
    if let Some(name) = &args.example {
        for file in examples::load_all(name, args.choice.isa)? {
            test_file(args, &file, &mut tally)?;
        }
    }
    for path in &args.paths {
        let is_folder = path.is_dir();
        let paths = if is_folder { folders::sources_under(path) } else { vec![path.clone()] };
        for path in paths {
            match files::read(&path) {
                Ok(file) if is_folder && !mentions_a_case(&file) => {}
                Ok(file) => test_file(args, &file, &mut tally)?,
                Err(failure) => tally.worst_code = tally.worst_code.max(failure.report()),
            }
        }
    }
    if args.list {
        return Ok(tally.worst_code);
    }
    if tally.passed + tally.failed == 0 && tally.worst_code == 0 {
        terminal::error("no case was found; write one in a comment, as in `# test: 42 6 -> 7`");
        return Ok(ERRORS_FOUND);
    }
    if !args.json {
        terminal::write(&format!("{} passed, {} failed\n", tally.passed, tally.failed))?;
    }
    Ok(tally.worst_code.max(if tally.failed > 0 { ERRORS_FOUND } else { 0 }))
}

fn mentions_a_case(file: &Loaded) -> bool {
    let is_case = |comment: &str| comment.trim_start().get(..5).is_some_and(|tag| tag.eq_ignore_ascii_case("test:"));
    Text::decode(&file.bytes).is_ok_and(|(_, text)| text.split('#').skip(1).any(is_case))
}

fn test_file(args: &TestArgs, file: &Loaded, tally: &mut Tally) -> Result<(), Failure> {
    let test = if args.json { json::test_program } else { text::test_program };
    match file.open(&args.choice) {
        Ok(document) => document.assemble_all_with(&Disk).try_for_each(|assembly| test(args, &assembly, tally)),
        Err(refusal) => {
            tally.worst_code = tally.worst_code.max(Failure::from(refusal).report());
            Ok(())
        }
    }
}
