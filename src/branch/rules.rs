//! The decision flags, as checked values.

/// The default leaves every decision to the base rule.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {}

impl Rules {
    /// Whether no flag is given, so that the solver can run without a brancher.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}
