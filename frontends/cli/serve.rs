//! `toyvm serve`.

use crate::failure::{Failure, Finish, cause};
use crate::terminal;
use std::io::ErrorKind;
use toyvm_web::Workbench;

#[derive(clap::Args)]
pub(crate) struct ServeArgs {
    /// The port on 127.0.0.1, or 0 for any free one. A browser keeps your texts for each port apart
    #[arg(long, value_name = "N", default_value = "8420", value_parser = port)]
    port: u16,
    /// Only print the address, and do not start a browser
    #[arg(long)]
    no_open: bool,
}

fn port(text: &str) -> Result<u16, &'static str> {
    crate::counts::count(text)
        .ok()
        .and_then(|number| u16::try_from(number).ok())
        .ok_or("a port is a number in 0..65535")
}

pub(crate) fn serve(args: &ServeArgs) -> Finish {
    let port = args.port;
    let workbench = Workbench::bind(port, toyvm_builtin::library()).map_err(|error| {
        Failure::Usage(match error.kind() {
            ErrorKind::AddrInUse => format!(
                "port {port} is in use; if the workbench already runs there, open http://127.0.0.1:{port}/, and otherwise choose another port with --port"
            ),
            _ => format!("cannot listen on port {port}: {}; choose another with --port", cause(&error)),
        })
    })?;
    terminal::write(&format!("{}\n", workbench.address()))?;
    terminal::note("The workbench is at this address. Ctrl-C stops it.\n");
    if !args.no_open && open::that_detached(workbench.address()).is_err() {
        terminal::warning("no browser could be started; open the address yourself");
    }
    workbench.serve().map_err(|error| Failure::Usage(format!("the workbench stopped: {}", cause(&error))))?;
    Ok(0)
}
