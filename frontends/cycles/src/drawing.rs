//! A chart, for a terminal and as a picture.

use crate::{Chart, ChartRow, Stage};
use toyvm_asm::clipped;
use toyvm_draw::{Anchor, CHARACTER_WIDTH, Picture};

const LONGEST_STATEMENT: usize = 24;
const CELL: f64 = 24.0;

impl ChartRow {
    fn end(&self) -> usize {
        self.first_column + self.stages.len()
    }

    fn label(&self) -> String {
        clipped(&self.statement, LONGEST_STATEMENT)
    }
}

impl Chart {
    fn legend(&self) -> impl Iterator<Item = Stage> {
        Stage::ALL.into_iter().filter(|stage| self.rows.iter().any(|row| row.stages.contains(stage)))
    }

    /// A column's heading. Where numbers are long, it is their last two digits.
    fn heading(&self, column: usize) -> String {
        self.columns[column].map_or_else(
            || "~".to_owned(),
            |cycle| format!("{:0digits$}", cycle % 100, digits = if cycle < 100 { 1 } else { 2 }),
        )
    }

    /// As plain text, in blocks whose stages fit about so many characters across.
    pub fn text(&self, width: usize) -> String {
        let widest =
            |part: fn(&ChartRow) -> String| self.rows.iter().map(|row| part(row).chars().count()).max().unwrap_or(0);
        let (steps, lines, labels) = (
            widest(|row| row.step.to_string()).max(4),
            widest(|row| row.line.clone()),
            widest(ChartRow::label).max(11),
        );
        let room = width.saturating_sub(steps + lines + labels + 4) / 3;
        let (mut text, mut rest) = (String::new(), &self.rows[..]);
        while let Some(first) = rest.first() {
            let block;
            (block, rest) = rest.split_at(rest.partition_point(|row| row.end() - first.first_column <= room).max(1));
            let columns = first.first_column..block[block.len() - 1].end();
            let from = format!("from cycle {}", self.columns[columns.start].unwrap_or_default());
            let headings: String = columns.clone().map(|column| format!("{:>3}", self.heading(column))).collect();
            text += &format!("{:>steps$}  {from:>both$}{headings}\n", "step", both = lines + 2 + labels);
            for row in block {
                let stages: String = row.stages.iter().map(|stage| format!("{:>3}", stage.letter())).collect();
                let indent = 3 * (row.first_column - columns.start);
                let line =
                    format!("{:>steps$}  {:lines$}  {:labels$}{:indent$}{stages}", row.step, row.line, row.label(), "");
                text += &match row.remark.as_str() {
                    "" => format!("{line}\n"),
                    remark if line.len() + remark.len() + 3 <= width => format!("{line}   {remark}\n"),
                    remark => format!("{line}\n{:steps$}  {:lines$}    {remark}\n", "", ""),
                };
            }
            text.push('\n');
        }
        let gap = self.columns.contains(&None).then(|| "~ cycles left out".to_owned());
        let legend = self.legend().map(|stage| format!("{} {}", stage.letter(), stage.name())).chain(gap);
        text + &legend.collect::<Vec<_>>().join(", ") + "\n"
    }

    /// As the text of an SVG file.
    pub fn svg(&self) -> String {
        let width_of = |text: &str| text.chars().count() as f64 * CHARACTER_WIDTH;
        let label = |row: &ChartRow| format!("{:>4}  {}", row.step, row.label());
        let left = 24.0 + self.rows.iter().map(|row| width_of(&label(row))).fold(90.0, f64::max);
        let (x, mut picture) =
            (|column: usize| left + CELL * column as f64, Picture::new("The stage of each step in each cycle"));
        let draw = |picture: &mut Picture, (x, y): (f64, f64), stage: Stage| {
            let fill = ["#cfe6f7", "#cdeedd", "#fde9b8", "#f6d5e8", "#e0dbf5", "#f8c9b4", "#eeeeee"][stage as usize];
            picture.rectangle((x, y), (CELL - 2.0, CELL - 2.0), fill, "#888");
            picture.text((x + CELL / 2.0 - 1.0, y + 16.0), Anchor::Middle, stage.letter());
        };
        let from = self.columns.first().copied().flatten().filter(|&cycle| cycle > 1);
        picture.heading(
            (left - 8.0, 22.0),
            Anchor::End,
            &from.map_or("cycle".to_owned(), |it| format!("from cycle {it}")),
        );
        for column in 0..self.columns.len() {
            picture.text((x(column) + CELL / 2.0 - 1.0, 22.0), Anchor::Middle, &self.heading(column));
        }
        let (mut y, mut right) = (32.0, x(self.columns.len()));
        for row in &self.rows {
            picture.code((8.0, y + 16.0), Anchor::Start, &label(row));
            (row.first_column..)
                .zip(&row.stages)
                .for_each(|(column, &stage)| draw(&mut picture, (x(column), y), stage));
            if !row.remark.is_empty() {
                picture.text((x(row.end()) + 6.0, y + 16.0), Anchor::Start, &row.remark);
            }
            (y, right) = (y + CELL, right.max(x(row.end()) + 0.9 * width_of(&row.remark)));
        }
        let mut at = 16.0;
        for stage in self.legend() {
            draw(&mut picture, (at, y + 14.0), stage);
            picture.text((at + CELL + 2.0, y + 30.0), Anchor::Start, stage.name());
            at += CELL + 16.0 + 0.9 * width_of(stage.name());
        }
        picture.finish(right.max(at) + 12.0, y + 48.0)
    }
}
