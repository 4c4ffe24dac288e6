//! The options that every part shares.

use std::error::Error;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Settings {
    /// Message sizes in bytes (for `paper`, in blocks), separated by commas
    #[arg(long, value_delimiter = ',')]
    pub sizes: Vec<usize>,
    /// How long the contenders take turns at each size
    #[arg(long = "seconds", value_name = "SECONDS", default_value = "1.5", value_parser = seconds)]
    pub duration: Duration,
    /// Prints every contender's time at every size too
    #[arg(long)]
    pub full: bool,
}

fn seconds(text: &str) -> Result<Duration, Box<dyn Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Settings {
    pub fn sizes_or<'a>(&'a self, default: &'a [usize]) -> &'a [usize] {
        if self.sizes.is_empty() {
            default
        } else {
            &self.sizes
        }
    }
}
