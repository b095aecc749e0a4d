//! Times and sizes as people type them.

use std::time::Duration;

/// `30s`, `5m`, `1h30m`, `500ms`, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        // In capitals, `5M` would be months.
        Err(_) => humantime::parse_duration(&text.to_lowercase()).ok(),
    };
    time.filter(|time| !time.is_zero()).ok_or("expected a time above 0, such as 30s or 5m".into())
}

/// `500M`, `1.5G`, `4GB` or `4GiB`, all in powers of 1024. A bare number is refused, as some
/// planners take it for megabytes and some for bytes.
pub fn bytes(text: &str) -> Result<u64, String> {
    let lower = text.to_lowercase();
    let number = lower.trim_end_matches(char::is_alphabetic);
    let power = match lower[number.len()..].trim_end_matches("ib").trim_end_matches('b') {
        "k" => Some(1),
        "m" => Some(2),
        "g" => Some(3),
        "t" => Some(4),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(power);
    let size = size.map(|(number, power)| (number * 1024f64.powi(power)) as u64);
    size.filter(|&size| size > 0).ok_or("expected a size with its unit, such as 500M or 4G".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_or_refused() {
        for (text, millis) in [("2", 2000), ("0.5s", 500), ("5M", 300_000), ("1m30s", 90_000)] {
            assert_eq!(duration(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        assert!(["", "0", "-1", "nan", "1e99", "soon"].iter().all(|text| duration(text).is_err()));
    }

    #[test]
    fn sizes_are_read_or_refused() {
        for (text, size) in [("4G", 4 << 30), ("1.5gib", 3 << 29), ("500 MB", 500 << 20)] {
            assert_eq!(bytes(text), Ok(size), "{text}");
        }
        assert!(["", "4096", "0G", "-1G", "G", "4X"].iter().all(|text| bytes(text).is_err()));
    }
}
