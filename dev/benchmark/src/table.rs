//! Markdown tables, and their cells.

pub fn size_label(bytes: usize) -> String {
    match bytes {
        _ if bytes >= 1 << 20 && bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        _ if bytes >= 1 << 10 && bytes.is_multiple_of(1 << 10) => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} B"),
    }
}

pub fn size_labels(sizes: &[usize]) -> impl Iterator<Item = String> {
    sizes.iter().copied().map(size_label)
}

/// A time for a short message, and a throughput for a long one.
pub fn speed_label(bytes: usize, nanoseconds: f64) -> String {
    if bytes <= 4096 {
        format!("{nanoseconds:.0} ns")
    } else {
        format!("{:.2} GB/s", bytes as f64 / nanoseconds)
    }
}

pub fn ratio_label(ratio: f64) -> String {
    format!("{ratio:.2}")
}

pub fn print_header(title: &str, columns: impl IntoIterator<Item = String>) {
    let columns: Vec<_> = columns.into_iter().collect();
    println!(
        "\n| {title} | {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len())
    );
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!(
        "| {name} | {} |",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    );
}

/// On standard error, since a line straight after a table would become one of its rows.
pub fn print_skipped(what: &str, why: &str) {
    eprintln!("SKIPPED: {what} ({why})");
}

/// Of a cell for each size `measured`, those for the sizes `shown`.
pub fn pick(
    cells: Vec<String>,
    measured: &[usize],
    shown: &[usize],
) -> impl Iterator<Item = String> {
    let cells = measured.iter().zip(cells);
    cells
        .filter(|(size, _)| shown.contains(size))
        .map(|(_, cell)| cell)
}
