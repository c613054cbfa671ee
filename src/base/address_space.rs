//! How much more address space the process may reserve, under `ulimit -v` or `ulimit -d`.

use rustix::process::{Resource, getrlimit};

/// The bytes that can still be reserved, or `None` if no limit is set. Where the system does not
/// tell what is in use, this is the whole limit, so a caller must still expect a refusal.
pub fn available() -> Option<usize> {
    // Each limit comes with the field of `statm` that counts the pages under it.
    let limits = [(Resource::As, 0), (Resource::Data, 5)];
    let left = limits.into_iter().filter_map(|(resource, field)| {
        let limit = usize::try_from(getrlimit(resource).current?).ok()?;
        Some(limit.saturating_sub(pages_in_use(field).unwrap_or(0) * rustix::param::page_size()))
    });
    left.min()
}

fn pages_in_use(field: usize) -> Option<usize> {
    std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(field)?.parse().ok()
}
