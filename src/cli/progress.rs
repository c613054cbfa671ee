//! A progress bar, for builds that take long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::driver::pipeline::Workspace;

const DELAY: Duration = Duration::from_millis(250);

/// Shows the bar on the standard error while `work` builds, if that is a terminal.
pub fn shown_during<T>(workspace: &mut Workspace, work: impl FnOnce(&mut Workspace) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(workspace);
    }
    let bar: Arc<OnceLock<ProgressBar>> = Arc::default();
    let (start, shared) = (Instant::now(), bar.clone());
    workspace.set_progress(Arc::new(move |done, total| {
        if start.elapsed() >= DELAY {
            let bar = shared.get_or_init(new_bar);
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }));
    let result = work(workspace);
    bar.get().inspect(|bar| bar.finish_and_clear());
    result
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("Checking [{bar:30}] {pos}/{len} modules");
    ProgressBar::no_length().with_style(style.expect("the template is valid").progress_chars("=> "))
}
