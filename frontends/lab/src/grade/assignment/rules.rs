//! A problem's rules, from its own keys and those at the top of the file.

use super::file::{Checked, Section, mistake, points};
use crate::grade::rules::Rules;
use toml::Spanned;
use toyvm_asm::{did_you_mean, reference};
use toyvm_isa::{Flow, Isa};

/// `usual` is the machine named at the top. A rule there that only makes sense for it does not bind another.
pub(super) fn read(own: &Section, top: &Section, isa: &dyn Isa, usual: Option<&dyn Isa>) -> Checked<Rules> {
    let description = isa.description();
    let usual = usual.filter(|usual| usual.description().name != description.name);
    let list = |own: &Option<Vec<Spanned<String>>>, top: &Option<Vec<Spanned<String>>>| {
        let is_foreign = |word| own.is_none() && usual.is_some_and(|usual| mnemonic(usual, word).is_ok());
        let words = own.as_ref().or(top.as_ref()).into_iter().flatten();
        let words = words.filter(|word| mnemonic(isa, word).is_ok() || !is_foreign(word));
        words.map(|word| Ok((mnemonic(isa, word)?, word.span()))).collect::<Checked<Vec<_>>>()
    };
    let forbid: Vec<&str> = list(&own.forbid, &top.forbid)?.into_iter().map(|(name, _)| name).collect();
    let require = list(&own.require, &top.require)?;
    if let Some((_, span)) = require.iter().find(|(required, _)| forbid.contains(required)) {
        return Err(mistake(span.clone(), "this is both required and forbidden", "take it out of one of the lists"));
    }
    let switch = |own: &Option<Spanned<bool>>, top: &Option<Spanned<bool>>, applies: bool, lack: &str| match own
        .as_ref()
        .or(top.as_ref())
        .filter(|switch| *switch.get_ref())
    {
        Some(switch) if !applies && (own.is_some() || usual.is_none()) => Err(mistake(
            switch.span(),
            format!("this rule cannot be checked: {} has {lack}", description.title),
            "take it out, or set it only in the problems for other machines",
        )),
        switch => Ok(switch.is_some() && applies),
    };
    let has_calls = description.instructions.iter().any(|row| row.flow == Flow::Call);
    Ok(Rules {
        max_instructions: own.max_instructions.or(top.max_instructions),
        count_nops: own.count_nops.or(top.count_nops).unwrap_or(true),
        commented: own.commented.or(top.commented).unwrap_or(false),
        allows_library: own.std.or(top.std).unwrap_or(false),
        portable: switch(&own.portable, &top.portable, description.line_numbers, "no official tool to follow")?,
        recursive: switch(&own.recursive, &top.recursive, has_calls, "no instruction for a call")?,
        penalty: own.rule_penalty.as_ref().or(top.rule_penalty.as_ref()).map(points).transpose()?,
        require: require.into_iter().map(|(name, _)| name).collect(),
        forbid,
    })
}

fn mnemonic(isa: &dyn Isa, word: &Spanned<String>) -> Checked<&'static str> {
    let description = isa.description();
    reference::find(description, word.get_ref()).map(|entry| entry.name).ok_or_else(|| {
        let names: Vec<&str> = reference::entries(description).iter().map(|entry| entry.name).collect();
        let hint =
            did_you_mean(word.get_ref(), names.iter().copied(), format!("`toyvm isa {}` lists them", description.name));
        mistake(word.span(), format!("{} has no instruction `{}`", description.title, word.get_ref()), hint)
    })
}
