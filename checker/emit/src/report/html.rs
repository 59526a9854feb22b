//! The few pieces of HTML that the page is made of. Text from a certificate gets in only through [`escape`].

/// Text as the content of an element. It is never put in an attribute.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(super) fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

/// A block of text; nothing if it is empty.
pub(super) fn listing(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<pre>{}</pre>\n", escape(text.trim_end())) }
}

/// A section; nothing if it has no body.
pub(super) fn section(title: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("<section>\n<h2>{title}</h2>\n{body}</section>\n") }
}

/// A table with a label in front of each row. The values are HTML.
pub(super) fn facts(rows: &[(&str, String)]) -> String {
    let rows: String =
        rows.iter().map(|(label, value)| format!("<tr><th>{label}</th><td>{value}</td></tr>\n")).collect();
    format!("<table class=\"facts\">\n{rows}</table>\n")
}

/// A ruled table. The cells are HTML.
pub(super) fn grid(head: &[String], rows: &[Vec<String>]) -> String {
    let row = |tag: &str, cells: &[String]| {
        format!("<tr>{}</tr>\n", cells.iter().map(|cell| format!("<{tag}>{cell}</{tag}>")).collect::<String>())
    };
    let body: String = rows.iter().map(|cells| row("td", cells)).collect();
    format!("<table class=\"grid\">\n<thead>{}</thead>\n{body}</table>\n", row("th", head))
}

/// A drawing with its caption, which is HTML.
pub(super) fn figure(width: i64, height: i64, drawing: &str, caption: &str) -> String {
    format!(
        "<figure>\n<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{drawing}</svg>\n\
         <figcaption>{caption}</figcaption>\n</figure>\n"
    )
}

/// Text in a drawing. Its `class` is `start`, `middle` or `end`.
pub(super) fn label(x: i64, y: i64, class: &str, text: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\" class=\"{class}\">{}</text>\n", escape(text))
}

pub(super) fn rectangle(x: i64, y: i64, width: i64, height: i64, attributes: &str) -> String {
    format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {attributes}/>\n")
}

/// At most `most` characters, the last an ellipsis if some are left out.
pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() { text.into() } else { text.chars().take(most - 1).chain(['…']).collect() }
}
