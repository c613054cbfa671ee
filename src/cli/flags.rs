//! The flags that several commands share.

use std::path::PathBuf;

use crate::base::{CheckOptions, Mode};
use crate::driver::project::{CacheChoice, Request};
use crate::tools::report::Format;

#[derive(clap::Args)]
pub struct ReportFlags {
    /// Files or trees [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Do it again whenever a file changes
    #[arg(long)]
    pub watch: bool,
    /// How to write the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Project options")]
pub struct ProjectFlags {
    /// What is checked at run time [default: safe-ct-rt]
    #[arg(long, value_name = "M")]
    mode: Option<Mode>,
    /// Keep checks deep where a shallow one would do
    #[arg(long)]
    no_shallow: bool,
    /// Do not remember which terms have passed a check
    #[arg(long)]
    no_memo: bool,
    /// Also look for library(...) modules here; may be repeated
    #[arg(long, value_name = "DIR")]
    lib_path: Vec<PathBuf>,
    /// Keep the cache here instead of in .ciaobuild, and believe it whoever wrote it
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<PathBuf>,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// How many modules to work on at once [default: one per core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Makes the analysis unsound, to show that the soak test notices
    #[cfg(any(debug_assertions, feature = "internals"))]
    #[arg(long, hide = true, value_name = "ROUTE")]
    overlook_route: Option<crate::base::Route>,
}

impl ProjectFlags {
    pub fn request(&self, paths: Vec<PathBuf>) -> Request {
        let cache = match &self.cache_dir {
            _ if self.no_cache => CacheChoice::Off,
            Some(folder) => CacheChoice::In(folder.clone()),
            None => CacheChoice::InProject,
        };
        Request {
            paths,
            root: None,
            mode: self.mode,
            checks: CheckOptions {
                shallow: !self.no_shallow,
                memo: !self.no_memo,
                #[cfg(any(debug_assertions, feature = "internals"))]
                overlooked_route: self.overlook_route,
                ..CheckOptions::default()
            },
            lib_paths: self.lib_path.clone(),
            cache,
            jobs: self.jobs.map(usize::from),
        }
    }
}

#[derive(clap::Args)]
pub struct MachineFlags {
    /// The most memory for terms and stacks, such as 256M or 4G
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = parse_size)]
    pub stack_limit: usize,
}

fn parse_size(text: &str) -> Result<usize, String> {
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let shift = match text[digits..].trim().to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let count = text[..digits].parse::<usize>().ok();
    match count.zip(shift).and_then(|(count, shift)| count.checked_mul(1 << shift)) {
        Some(bytes) if bytes >= 1 << 20 => Ok(bytes),
        Some(_) => Err("the limit must be at least 1M".into()),
        None => Err("expected a whole number of bytes, or one with K, M or G after it".into()),
    }
}

#[test]
fn sizes_take_binary_suffixes() {
    assert_eq!(parse_size("64M"), Ok(64 << 20));
    assert_eq!(parse_size("2GiB"), Ok(2 << 30));
    assert_eq!(parse_size("2000000"), Ok(2_000_000));
    for bad in ["", "64", "1.5G", "G", "-1M", "99999999999999G"] {
        assert!(parse_size(bad).is_err(), "{bad}");
    }
}
