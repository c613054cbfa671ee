//! Plots of time against size, on logarithmic axes. Colour tells the mode, and the dashes how
//! its checks run.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::grid::{
    Checks, Client, Configuration, INVARIANT_SIZES, LIBRARIES, Mode, Operation, Point, SIZES,
    Workload, series,
};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const FONT: &str = "sans-serif";

pub fn draw_all(folder: &Path, points: &[Point]) -> Result<()> {
    draw_overview(&folder.join("overview.svg"), points)?;
    let all: Vec<Configuration> = Configuration::all().collect();
    for workload in Workload::all() {
        let (operation, client) = (workload.operation.name(), workload.client.name());
        let path = folder.join(format!("{operation}-{client}.svg"));
        let canvas = SVGBackend::new(&path, (1080, 660)).into_drawing_area();
        canvas.fill(&WHITE)?;
        let title = format!("Time of one {operation}, with the {client} client");
        let panels = canvas.titled(&title, (FONT, 22))?.split_evenly((2, 3));
        for (library, panel) in LIBRARIES.iter().zip(&panels) {
            let lines = lines(points, library.folder, workload, &all);
            draw_panel(panel, library.folder, &SIZES, &lines)?;
        }
        draw_legend(&panels[5], &all)?;
        canvas.present()?;
    }
    Ok(())
}

/// A plot with a panel for each library, of an operation under full invariants.
pub fn draw_invariants(
    folder: &Path,
    libraries: &[&str],
    points: &[Point],
    workload: Workload,
) -> Result<()> {
    const COLUMNS: usize = 3;
    let shown = [Configuration::UNSAFE, Configuration::DEFAULT];
    let operation = workload.operation.name();
    let path = folder.join(format!("{operation}-invariants.svg"));
    let rows = (libraries.len() + 1).div_ceil(COLUMNS);
    let canvas = SVGBackend::new(&path, (1080, 40 + 260 * rows as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let title = format!("Time of one {operation}, with full invariants");
    let panels = canvas.titled(&title, (FONT, 22))?.split_evenly((rows, COLUMNS));
    for (library, panel) in libraries.iter().zip(&panels) {
        draw_panel(panel, library, INVARIANT_SIZES, &lines(points, library, workload, &shown))?;
    }
    draw_legend(&panels[libraries.len()], &shown)?;
    Ok(canvas.present()?)
}

fn draw_overview(path: &Path, points: &[Point]) -> Result<()> {
    let shown = [
        Configuration::UNSAFE,
        Configuration::deep(Mode::SafeRt),
        Configuration::deep(Mode::SafeCtRt),
        Configuration::of(Mode::SafeRt),
        Configuration::DEFAULT,
    ];
    let canvas = SVGBackend::new(path, (1080, 330)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let panels = canvas.split_evenly((1, 3));
    for (&operation, panel) in Operation::ALL.iter().zip(&panels) {
        let workload = Workload { operation, client: Client::Opaque };
        let title = format!("One {} in a red-black tree", operation.name());
        draw_panel(panel, &title, &SIZES, &lines(points, "rb-tree", workload, &shown))?;
    }
    draw_legend(&panels[2], &shown)?;
    Ok(canvas.present()?)
}

type Line = (Configuration, Vec<(f64, f64)>);

fn lines(
    points: &[Point],
    library: &str,
    workload: Workload,
    shown: &[Configuration],
) -> Vec<Line> {
    let line = |&configuration: &Configuration| {
        let series = series(points, library, workload, configuration);
        (configuration, series.into_iter().map(|it| (it.size.into(), it.nanoseconds)).collect())
    };
    shown.iter().map(line).collect()
}

fn draw_panel(area: &Area<'_>, title: &str, sizes: &[u32], lines: &[Line]) -> Result<()> {
    if lines.iter().all(|(_, line)| line.is_empty()) {
        return Ok(());
    }
    let exponents = || lines.iter().flat_map(|(_, line)| line).map(|(_, time)| time.log10());
    let low = 10_f64.powf(exponents().fold(f64::INFINITY, f64::min).floor());
    let high = 10_f64.powf(exponents().fold(0.0, f64::max).ceil());
    let keys = f64::from(sizes[0])..f64::from(sizes[sizes.len() - 1]);
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 18))
        .margin(8)
        .margin_right(22)
        .x_label_area_size(38)
        .y_label_area_size(52)
        .build_cartesian_2d(keys.log_scale(), (low..high).log_scale())?;
    chart
        .configure_mesh()
        .x_desc("keys")
        .x_labels(sizes.len())
        .y_labels((high / low).log10().round() as usize + 1)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 14))
        .x_label_formatter(&|&size| scaled(size, ["", "k", "M"]))
        .y_label_formatter(&|&time| scaled(time, [" ns", " µs", " ms"]))
        .draw()?;
    for (configuration, line) in lines {
        let (style, dashes) = line_style(*configuration);
        match dashes {
            None => chart.draw_series(LineSeries::new(line.clone(), style))?,
            Some((on, off)) => {
                chart.draw_series(DashedLineSeries::new(line.clone(), on, off, style))?
            }
        };
    }
    Ok(())
}

fn draw_legend(area: &Area<'_>, shown: &[Configuration]) -> Result<()> {
    for (&configuration, y) in shown.iter().zip((44..).step_by(24)) {
        let (style, dashes) = line_style(configuration);
        let (on, off) = dashes.unwrap_or((44, 0));
        for x in (16..60).step_by((on + off) as usize) {
            area.draw(&PathElement::new([(x, y), (x + on, y)], style))?;
        }
        let default = if configuration == Configuration::DEFAULT { " (default)" } else { "" };
        area.draw(&Text::new(configuration.label() + default, (70, y - 6), (FONT, 16)))?;
    }
    Ok(())
}

/// The colour and the dashes of a configuration's line. The colours stay apart under the common
/// kinds of colour blindness. `unsafe` is a broad band, since other lines lie on it.
fn line_style(Configuration { mode, checks }: Configuration) -> (ShapeStyle, Option<(i32, i32)>) {
    let style = match mode {
        Mode::Unsafe => RGBColor(200, 200, 200).stroke_width(7),
        Mode::ClientSafe => RGBColor(0, 158, 115).stroke_width(2),
        Mode::SafeRt => RGBColor(213, 94, 0).stroke_width(2),
        Mode::SafeCtRt => RGBColor(0, 90, 181).stroke_width(2),
    };
    let dashes = match checks {
        Checks::Deep => Some((2, 4)),
        Checks::Shallow => Some((10, 6)),
        Checks::Remembered => None,
    };
    (style, dashes)
}

/// Formats a value for an axis. `units` has a suffix for each power of 1,000.
fn scaled(value: f64, units: [&str; 3]) -> String {
    let power = ((value * 1.001).log10() / 3.0).clamp(0.0, 2.0) as usize;
    format!("{:.0}{}", value / 1000_f64.powi(power as i32), units[power])
}
