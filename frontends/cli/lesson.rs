//! `toyvm lesson`.

use crate::failure::{Failure, Finish, cause};
use crate::paths::Shown;
use crate::table::Table;
use crate::{files, markdown, saving, terminal};
use clap::Args;
use std::path::{Path, PathBuf};
use toyvm_builtin::library;
use toyvm_lab::Lesson;

#[derive(Args)]
pub(crate) struct LessonArgs {
    /// The lesson's name or number
    name: Option<String>,
    /// Write the lesson's exercise files into this folder, in place of showing it
    #[arg(long, value_name = "FOLDER", requires = "name")]
    files: Option<PathBuf>,
    /// Also show the part for the teacher, with the answers to the discussion questions
    #[arg(long, requires = "name", conflicts_with = "files")]
    teacher: bool,
}

pub(crate) fn lesson(args: &LessonArgs) -> Finish {
    let library = library();
    let Some(name) = &args.name else {
        let mut table = Table::new("><<").header(["", "lesson", "title"]);
        library.lessons().for_each(|lesson| table.row([&lesson.number.to_string(), lesson.name, lesson.title]));
        terminal::write(&format!(
            "{}\nRead one with `toyvm lesson NAME`, and get its exercises with `toyvm lesson NAME --files FOLDER`.\n",
            table.render()
        ))?;
        return Ok(0);
    };
    let lesson = library.lessons().find(|lesson| lesson.name == name || name.parse() == Ok(lesson.number));
    let lesson = lesson
        .ok_or_else(|| Failure::unknown("lesson", name, library.lessons().map(|lesson| lesson.name), "lesson"))?;
    let files = library.exercises(&lesson);
    match &args.files {
        Some(folder) => unpack(&files, folder)?,
        None => {
            let page = with_directions(&lesson, &files, args.teacher);
            terminal::write(&markdown::render(&page, terminal::text_width()))?;
        }
    }
    Ok(0)
}

/// A lesson's Markdown, with the commands that stand for the workbench's buttons.
fn with_directions(lesson: &Lesson, files: &[(&str, &str)], is_for_teacher: bool) -> String {
    let Lesson { name, markdown, .. } = *lesson;
    let (title, text) = markdown.split_once('\n').unwrap_or((markdown, ""));
    let (for_students, for_teacher) = text.split_at(text.find("\n## For the teacher").unwrap_or(text.len()));
    let exercises = for_students.rsplit("\n## Exercises").next().unwrap_or_default();
    let grade_command = |starter: &str| {
        let assignment = format!("{}.toml", starter.rsplit_once('.')?.0);
        let has = |wanted: &str| files.iter().any(|(file, _)| *file == wanted);
        (has(starter) && has(&assignment)).then(|| format!("$ toyvm grade {assignment} {starter}\n"))
    };
    let commands: String = exercises.split('`').filter_map(grade_command).collect();
    let left_out = format!("`toyvm lesson {name} --teacher` adds the part for the teacher.");
    format!(
        "{title}\n\nGet the files for this lesson with `toyvm lesson {name} --files {name}`, and work in that folder.\n\
         {for_students}\nCheck your work with:\n\n```console\n{commands}```\n\n{}",
        if is_for_teacher { for_teacher } else { &left_out }
    )
}

/// A file that is already there may hold a student's work, and is kept.
fn unpack(exercises: &[(&str, &str)], folder: &Path) -> Result<(), Failure> {
    for (name, text) in exercises {
        let path = folder.join(name);
        if path.symlink_metadata().is_ok() {
            terminal::write(&format!("kept   {}\n", path.shown()))?;
            continue;
        }
        let parent = files::folder_of(&path);
        std::fs::create_dir_all(parent)
            .map_err(|error| Failure::Usage(format!("cannot make {}: {}", parent.shown(), cause(&error))))?;
        saving::write(&path, text.as_bytes())?;
        terminal::write(&format!("wrote  {}\n", path.shown()))?;
    }
    Ok(())
}
