//! The grid and the labels' font, which all charts share.

use plotters::chart::MeshStyle;
use plotters::prelude::{RGBColor, Ranged, SVGBackend, TRANSPARENT};

const GRID: RGBColor = RGBColor(227, 231, 236);

pub fn styled<'m, 'a, 'b, 's, X: Ranged, Y: Ranged>(
    mesh: &'m mut MeshStyle<'a, 'b, X, Y, SVGBackend<'s>>,
    font_size: u32,
) -> &'m mut MeshStyle<'a, 'b, X, Y, SVGBackend<'s>> {
    mesh.bold_line_style(GRID).light_line_style(TRANSPARENT).label_style(("sans-serif", font_size))
}
