//! The README's chart: encryption throughput against message size.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::ciphers::Contender;
use crate::timing::size_label;

/// The contenders drawn, in colours that people with colour blindness can tell apart.
const LINES: &[(&str, RGBColor)] = &[
    ("this crate", RGBColor(213, 94, 0)),
    ("this crate (X)", RGBColor(230, 159, 0)),
    ("IPsec-MB", RGBColor(0, 114, 178)),
    ("dryoc (X)", RGBColor(0, 158, 115)),
    ("OpenSSL", RGBColor(204, 121, 167)),
    ("ring", RGBColor(86, 180, 233)),
    ("libsodium (X)", RGBColor(170, 170, 170)),
    ("chacha20poly1305, native (X)", RGBColor(100, 100, 100)),
    ("chacha20poly1305 (X)", BLACK),
];

pub fn draw(
    path: &Path,
    machine: &str,
    contenders: &[Contender],
    sizes: &[usize],
    times: &[Vec<f64>],
) -> Result<(), Box<dyn Error>> {
    let points = |job: usize| {
        sizes
            .iter()
            .zip(times)
            .map(move |(&size, times)| ((size as f64).log2(), size as f64 / times[job]))
    };
    let top = (0..contenders.len())
        .flat_map(points)
        .map(|point| point.1)
        .fold(0.0, f64::max);

    let area = SVGBackend::new(path, (860, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(format!("Encryption on {machine}"), ("sans-serif", 20))
        .margin(12)
        .margin_right(28)
        .x_label_area_size(44)
        .y_label_area_size(48)
        .build_cartesian_2d(4.0..20.0, 0.0..top * 1.05)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|&log: &f64| size_label(log.exp2() as usize))
        .x_desc("message size; (X) marks a 24-byte nonce")
        .y_desc("GB/s")
        .draw()?;
    for &(label, colour) in LINES {
        let Some(job) = contenders
            .iter()
            .position(|contender| contender.label() == label)
        else {
            continue;
        };
        let style = colour.stroke_width(if contenders[job].ours { 4 } else { 2 });
        chart
            .draw_series(LineSeries::new(points(job), style))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 15))
        .draw()?;
    Ok(area.present()?)
}
