//! Ctrl-C and SIGTERM: the first ends a run in good order, and the second ends the process at once.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, sleep},
    time::Duration,
};

use crate::Error;

/// The exit code.
pub(super) const INTERRUPTED: u8 = 130;

/// Tools such as `timeout` send one signal twice, to the process and to its group. Signals that
/// are closer than this count as one.
const ECHO: Duration = Duration::from_millis(50);

/// Installs handlers by which a signal sets `interrupt`. Returns a second flag: while it is set, a
/// signal ends the process at once. It is set automatically shortly after `interrupt`.
pub(super) fn catch(interrupt: &Arc<AtomicBool>) -> Result<Arc<AtomicBool>, Error> {
    let failed = |source: io::Error| Error::Io { action: "catch signals".to_owned(), source };
    let at_once = Arc::new(AtomicBool::new(false));
    install(interrupt, &at_once).map_err(failed)?;
    let interrupt = interrupt.clone();
    let switch = at_once.clone();
    let watch = move || {
        while !interrupt.load(Relaxed) {
            sleep(ECHO);
        }
        sleep(ECHO);
        switch.store(true, Relaxed);
    };
    thread::Builder::new().spawn(watch).map_err(failed)?;
    Ok(at_once)
}

#[cfg(not(windows))]
fn install(interrupt: &Arc<AtomicBool>, at_once: &Arc<AtomicBool>) -> io::Result<()> {
    use signal_hook::{consts, flag};

    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register_conditional_shutdown(signal, INTERRUPTED.into(), at_once.clone())?;
        flag::register(signal, interrupt.clone())?;
    }
    Ok(())
}

/// Catches Ctrl-C, Ctrl-Break and the closing of the console. Windows ends the process as soon as the
/// handler of the last returns. tokio's handler waits, which leaves some seconds to save.
#[cfg(windows)]
fn install(interrupt: &Arc<AtomicBool>, at_once: &Arc<AtomicBool>) -> io::Result<()> {
    use tokio::{runtime::Builder, signal::windows};

    let runtime = Builder::new_current_thread().enable_io().build()?;
    let (mut ctrl_c, mut ctrl_break, mut close) = {
        let _inside = runtime.enter();
        (windows::ctrl_c()?, windows::ctrl_break()?, windows::ctrl_close()?)
    };
    let (interrupt, at_once) = (interrupt.clone(), at_once.clone());
    let watch = std::future::poll_fn(move |context| {
        while ctrl_c.poll_recv(context).is_ready()
            || ctrl_break.poll_recv(context).is_ready()
            || close.poll_recv(context).is_ready()
        {
            if at_once.load(Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
            interrupt.store(true, Relaxed);
        }
        std::task::Poll::<()>::Pending
    });
    thread::Builder::new().spawn(move || runtime.block_on(watch)).map(drop)
}
