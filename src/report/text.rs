//! Numbers and names as they are shown.

/// With control characters replaced, so that it stays on its line and cannot steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_whitespace, " ").replace(char::is_control, "\u{fffd}")
}

/// For an element's content or a quoted attribute.
pub fn html_text(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        if "\\`*_[]<>|&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Whole numbers in full with their thousands marked, others to three significant digits.
pub fn number(value: f64) -> String {
    if value.fract() != 0.0 && value.abs() < 100.0 {
        // What rounds up to a power of ten has that power's digits.
        let decimals = (2.0 - (value.abs() / 0.9995).log10().floor()).min(6.0) as usize;
        return format!("{value:.decimals$}");
    }
    indicatif::HumanFloatCount(value.round()).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_what_matters() {
        let shown = [0.0, 7.0, 0.012_34, 1.5, 12.34, 999.6, 1_234_567.0].map(number);
        assert_eq!(shown, ["0", "7", "0.0123", "1.50", "12.3", "1,000", "1,234,567"]);
        assert_eq!([0.009_999, 99.99].map(number), ["0.0100", "100"]);
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(html_text("<a b=\"&\">"), "&lt;a b=&quot;&amp;&quot;&gt;");
        assert_eq!(markdown_text("a|b\n[c]"), r"a\|b \[c\]");
        assert_eq!(printable("\x1b[2J"), "\u{fffd}[2J");
    }
}
