//! The workbench: a local server with its page built in. The page knows no machine; it draws what `toyvm-workbench`
//! reports, and this crate carries the requests and the answers over HTTP.
//!
//! ```
//! use toyvm_isa::Isa;
//!
//! static MACHINES: &[&dyn Isa] = &[&toyvm_hmmm::Hmmm];
//! let workbench = toyvm_web::Workbench::bind(0, toyvm_lab::Library::new(MACHINES, Vec::new())).unwrap();
//! assert!(workbench.address().starts_with("http://127.0.0.1:"));
//! // `workbench.serve()` now answers until the process ends.
//! ```

mod guard;
mod page;
mod routes;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use toyvm_lab::Library;

/// So many requests are worked on at once; the others wait.
const WORKERS: usize = 4;

/// A server that listens on 127.0.0.1.
pub struct Workbench {
    listener: TcpListener,
    port: u16,
    library: Library,
}

impl Workbench {
    /// Takes a port, or with 0 any free one.
    pub fn bind(port: u16, library: Library) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        Ok(Workbench { port: listener.local_addr()?.port(), listener, library })
    }

    /// The address for a browser.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers requests until the process ends.
    pub fn serve(self) -> io::Result<()> {
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(WORKERS).build()?;
        let router = routes::router(self.library, self.port);
        runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await })
    }
}
