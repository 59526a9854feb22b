//! Splits the value of an array, such as `[[1, 2], [3, 4]]`, into the texts of its elements.

use super::cell;
use super::failure::Failure;

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

/// The elements in order, if `text` has these lengths. With no lengths it is one value, and stays whole.
pub fn entries<'a>(text: &'a str, shape: &[usize]) -> Result<Vec<&'a str>, Failure> {
    let Some((&length, inner)) = shape.split_first() else { return Ok(vec![text]) };
    let text = cell::unquote(cell::trim(text));
    let refuse = |cause: String| Failure::usage(format!("{} {cause}", cell::quote(text)));
    if text.is_empty() {
        return Err(Failure::usage("the list is missing"));
    }
    if text.matches(OPENING).count() != text.matches(CLOSING).count() {
        return Err(refuse("is a list that is cut short; put the whole of it between quotes".into()));
    }
    let parts = split(without_brackets(text));
    if parts.len() != length {
        let kind = if inner.is_empty() { "values" } else { "lists" };
        return Err(refuse(format!("must be a list of {length} {kind}, and has {}", parts.len())));
    }
    let nested: Result<Vec<_>, _> = parts.into_iter().map(|part| entries(part, inner)).collect();
    Ok(nested?.concat())
}

/// Each character outside all brackets, with its position.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |(_, c)| {
        depth += i64::from(OPENING.contains(c)) - i64::from(CLOSING.contains(c));
        depth == 0
    })
}

/// The text within the brackets, if one pair holds all of it.
fn without_brackets(text: &str) -> &str {
    let inside = text.strip_prefix(OPENING).and_then(|rest| rest.strip_suffix(CLOSING));
    inside.filter(|_| outermost(text).count() == 1).unwrap_or(text)
}

/// The parts between semicolons if there are any, or else commas, or else spaces. A last mark may trail.
fn split(text: &str) -> Vec<&str> {
    let mark = [';', ','].into_iter().find(|&mark| outermost(text).any(|(_, c)| c == mark));
    let is_mark = |c: char| mark.map_or(c.is_ascii_whitespace(), |mark| c == mark);
    let (mut parts, mut start) = (Vec::new(), 0);
    for end in outermost(text).filter(|&(_, c)| is_mark(c)).map(|(at, _)| at).chain([text.len()]) {
        let part = cell::trim(&text[start..end]);
        if !part.is_empty() || mark.is_some() && end < text.len() {
            parts.push(part);
        }
        start = end + 1;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, shape: &[usize]) -> String {
        entries(text, shape).map_or_else(|failure| failure.cause, |entries| entries.join("|"))
    }

    #[test]
    fn lists_are_read_as_common_tools_print_them() {
        for text in ["[1,-2,3]", "1, -2, 3", "[ 1  -2 3 ]", "{1;-2;3}", "(1, -2, 3,)", "\"1,-2,3\""] {
            assert_eq!(read(text, &[3]), "1|-2|3", "{text}");
        }
        for text in ["[[1, 2], [3, 4]]", "[1,2],[3,4]", "[[1 2]\n [3 4]]", "[1 2; 3 4]", "1,2;3,4"] {
            assert_eq!(read(text, &[2, 2]), "1|2|3|4", "{text}");
        }
        assert_eq!(read("[1,0; 2 000]", &[2]), "1,0|2 000");
        assert_eq!(read("7", &[1]), "7");
    }

    #[test]
    fn a_list_of_another_shape_is_refused() {
        assert!(read("[1, 2]", &[3]).ends_with("must be a list of 3 values, and has 2"));
        assert!(read("[1,, 2, 3]", &[3]).ends_with("and has 4"));
        assert!(read("[]", &[1]).ends_with("and has 0"));
        assert!(read("[1, 2, 3, 4]", &[2, 2]).ends_with("must be a list of 2 lists, and has 4"));
        assert!(read("[[1, 2, 3], [4]]", &[2, 2]).starts_with("`[1, 2, 3]` must be"));
        assert!(read("[1,", &[1]).contains("cut short"));
    }
}
