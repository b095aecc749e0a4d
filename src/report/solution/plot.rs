//! Values that change by jumps, as staircases on two linear axes that start at 0.

use std::io;

use plotters::prelude::{ChartBuilder, IntoDrawingArea, SVGBackend};

use crate::report::chart::colour;
use crate::report::mesh;

/// Small enough that the labels can be read at a phone's width.
const SIZE: (u32, u32) = (540, 280);
const FONT_SIZE: u32 = 18;
/// A staircase with more corners gets no dots.
const MAX_DOTS: usize = 100;

pub struct Staircase {
    pub name: &'static str,
    /// Each value holds until the next, and the last until the end of the axis.
    pub points: Vec<(f64, f64)>,
}

pub struct Plot {
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub x_end: f64,
    pub lines: Vec<Staircase>,
}

impl Plot {
    pub fn to_html(&self) -> io::Result<String> {
        let values = || self.lines.iter().flat_map(|line| &line.points).map(|point| point.1);
        let top = Some(values().fold(0.0, f64::max)).filter(|&top| top > 0.0).unwrap_or(1.0);
        // A count gets no fractional labels.
        let labels = |end: f64, is_count| if is_count { (end as usize + 1).clamp(2, 7) } else { 7 };
        let mut svg = String::new();
        let marks: String = {
            let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
            let mut chart = ChartBuilder::on(&area)
                .margin(12)
                .x_label_area_size(44)
                .y_label_area_size(36 + 9 * tick(&top.ceil()).len().max(2) as u32)
                .build_cartesian_2d(0.0..self.x_end * 1.02, 0.0..top * 1.06)
                .map_err(io::Error::other)?;
            mesh::styled(&mut chart.configure_mesh(), FONT_SIZE)
                .x_labels(labels(self.x_end, self.x_end.fract() == 0.0))
                .y_labels(labels(top, values().all(|value| value.fract() == 0.0)))
                .x_label_formatter(&tick)
                .y_label_formatter(&tick)
                .x_desc(self.x_label)
                .y_desc(self.y_label)
                .draw()
                .map_err(io::Error::other)?;
            let pixel = |point: &(f64, f64)| chart.backend_coord(point);
            let line = |(place, line): (usize, &Staircase)| {
                let corners = line.points.iter().map(pixel).collect();
                staircase(corners, pixel(&(self.x_end, 0.0)).0, colour(place))
            };
            self.lines.iter().enumerate().map(line).collect()
        };
        // The picture is closed when the drawing area is dropped.
        svg.insert_str(svg.rfind("</svg>").unwrap_or(svg.len()), &marks);
        let entry = |(place, line): (usize, &Staircase)| {
            format!("<span class=\"key\" style=\"--kind:{}\">{}</span>", colour(place), line.name)
        };
        let legend: String = self.lines.iter().enumerate().map(entry).collect();
        Ok(format!("<figure>{svg}<figcaption>{legend}</figcaption></figure>\n"))
    }
}

fn staircase(mut corners: Vec<(i32, i32)>, end: i32, colour: &str) -> String {
    corners.dedup();
    let Some((x, y)) = corners.first() else { return String::new() };
    let path: String = corners.iter().map(|(x, y)| format!("H{x}V{y}")).collect();
    let dots = corners.iter().filter(|_| corners.len() <= MAX_DOTS);
    let dots =
        dots.map(|(x, y)| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3\" fill=\"{colour}\"/>"));
    let look = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"");
    format!("<path d=\"M{x} {y}{path}H{end}\" {look}/>{}\n", dots.collect::<String>())
}

/// Rounds away the error that computing a tick's place leaves.
fn tick(value: &f64) -> String {
    ((value * 1e6).round() / 1e6).to_string()
}
