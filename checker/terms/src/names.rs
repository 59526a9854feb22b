//! How a name from a spec or a certificate is shown, so that it cannot change what a message appears to say.

use std::borrow::Cow;
use std::collections::HashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_security::{GeneralSecurityProfile, skeleton};

/// The keywords that stand where a name may, so that a name could pass for one.
const OPERAND_WORDS: [&str; 2] = ["true", "false"];

/// Whether `c` is a letter, a digit or a mark that is seen where it stands. Right-to-left letters are not, since they
/// reorder the digits and operators around them.
fn is_plain_letter(c: char) -> bool {
    let right_to_left = matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{feff}')
        || matches!(c, '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}');
    c.identifier_allowed() && unicode_ident::is_xid_continue(c) && !right_to_left
}

fn escape_unless(text: &str, keep: impl Fn(char) -> bool) -> Cow<'_, str> {
    if text.chars().all(&keep) {
        return text.into();
    }
    text.chars().map(|c| if keep(c) { c.to_string() } else { c.escape_unicode().to_string() }).collect()
}

/// Any text, such as a path or a source line, with control and invisible characters written as `\u{1b}`.
pub fn escape(text: &str) -> Cow<'_, str> {
    // After a first character, `escape_debug` rewrites only the ASCII escapes and what Unicode does not print.
    let printable = |c: char| format!(" {c}").escape_debug().count() == 2;
    escape_unless(text, |c| if c.is_ascii() { !c.is_ascii_control() } else { printable(c) })
}

/// Whether `name` has the shape of a word of the `.pa` language.
fn is_word(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(|c| c == '_' || unicode_ident::is_xid_start(c))
        && chars.all(unicode_ident::is_xid_continue)
}

/// `name` between backticks, as the `.pa` language reads it. With `ascii`, all other letters are escaped too.
pub fn quote(name: &str, ascii: bool) -> String {
    // A run of spaces could push the rest of the name to where a new line starts.
    let padded = name.contains("  ");
    let keep = |c: char| match c {
        ' ' => !padded,
        '`' | '\\' => false,
        '!'..='~' => true,
        _ => !ascii && is_plain_letter(c),
    };
    format!("`{}`", escape_unless(name, keep))
}

/// One name. A word stands as it is, with any indices such as `[3]`; anything else stands between backticks, with
/// escapes as in `\u{202e}`.
///
/// Use [`show_all`] where the other names are at hand.
pub fn show(name: &str) -> Cow<'_, str> {
    let word = crate::arrays::split(name).0;
    if is_word(word) && (word.is_ascii() || word.chars().all(is_plain_letter) && is_nfc(word)) {
        name.into()
    } else {
        quote(name, !is_nfc(name)).into()
    }
}

/// Each name as [`show`] gives it, except that names which look alike have their non-ASCII letters escaped.
///
/// Distinct names stay distinct. Looking alike is as in Unicode's UTS #39.
pub fn show_all<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<&str> = names.into_iter().collect();
    if names.iter().all(|name| name.is_ascii()) {
        return names.into_iter().map(|name| show(name).into_owned()).collect();
    }
    let looks: Vec<String> = names.iter().map(|name| skeleton(&name.nfkc().collect::<String>()).collect()).collect();
    let words = OPERAND_WORDS.map(|word| skeleton(word).collect::<String>());
    let mut counts: HashMap<&str, usize> = words.iter().map(|word| (word.as_str(), 1)).collect();
    looks.iter().for_each(|look| *counts.entry(look).or_default() += 1);
    let shown = |(name, look): (&&str, &String)| match counts[look.as_str()] > 1 && !name.is_ascii() {
        true => quote(name, true),
        false => show(name).into_owned(),
    };
    names.iter().zip(&looks).map(shown).collect()
}

/// [`show_all`] for the variables of a statement: entry i is the name of term i.
pub fn show_variables(statement: &pfns_kernel::Statement) -> Vec<String> {
    show_all(statement.variables.iter().map(|variable| variable.name.as_str()))
}
