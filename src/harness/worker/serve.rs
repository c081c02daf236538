//! The worker's side of the protocol.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, bail, ensure};

use super::protocol::{Hello, MARK, Reply, Request, VERSION};
use crate::harness::bench::Bench;
use crate::harness::local::{self, Local};
use crate::platform::process::die_with_parent;
use crate::scc::Registry;

/// Answers requests on standard input until it closes.
pub(crate) fn serve(registry: &Registry, protocol: u32) -> anyhow::Result<()> {
    ensure!(protocol == VERSION, "this build speaks worker protocol {VERSION}, not {protocol}");
    // The harness ties only its own child to itself, and that may be a wrapper script.
    die_with_parent();
    send(&Reply::Hello(Hello {
        protocol,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        opt_level: env!("SCCBENCH_OPT_LEVEL").to_owned(),
        algorithms: registry.iter().map(|algorithm| algorithm.name().to_owned()).collect(),
    }))?;
    let mut instance = None;
    let mut next = receive()?;
    while let Some(request) = next {
        next = match (request, instance.take()) {
            (Request::Read(source), earlier) => {
                drop(earlier);
                send(&match local::read(&source) {
                    Ok((facts, read)) => {
                        instance = Some(read);
                        Reply::Read(facts)
                    }
                    Err(unreadable) => Reply::Unreadable(unreadable),
                })?;
                receive()?
            }
            (Request::Build { algorithms }, Some(instance)) => {
                let algorithms: Vec<_> =
                    algorithms.iter().filter_map(|name| registry.get(name)).collect();
                let on_return = || drop(send(&Reply::Returned));
                let served =
                    local::with_bench(&instance, &algorithms, &on_return, |built, bench| {
                        send(&Reply::Built(built.clone()))?;
                        serve_calls(bench)
                    });
                served.unwrap_or_else(|failure| {
                    send(&Reply::Failed(failure))?;
                    receive()
                })?
            }
            (request, _) => bail!("out of turn: {request:?}"),
        };
    }
    Ok(())
}

/// Returns the first request that is not about this instance.
fn serve_calls(bench: &mut Local) -> anyhow::Result<Option<Request>> {
    loop {
        let reply = match receive()? {
            Some(Request::Check { algorithm }) => bench.check(&algorithm).map(Reply::Checked),
            Some(Request::Sample { algorithm, iterations }) => {
                let elapsed = bench.sample(&algorithm, iterations);
                elapsed.map(|elapsed| Reply::Sampled { ns: elapsed.as_nanos() as u64 })
            }
            Some(Request::Count { algorithm }) => {
                bench.counted_call(&algorithm).map(|()| Reply::Counted)
            }
            Some(Request::Shrink { algorithm, budget_ns }) => {
                Ok(Reply::Shrunk(bench.shrink(&algorithm, Duration::from_nanos(budget_ns))))
            }
            other => return Ok(other),
        };
        send(&reply.unwrap_or_else(Reply::Failed))?;
    }
}

fn receive() -> anyhow::Result<Option<Request>> {
    let mut line = String::new();
    if io::stdin().read_line(&mut line)? == 0 {
        return Ok(None);
    }
    serde_json::from_str(&line).context("not a request")
}

fn send(reply: &Reply) -> io::Result<()> {
    // The first newline ends any line that an algorithm left open.
    let line = format!("\n{MARK}{}\n", serde_json::to_string(reply)?);
    io::stdout().write_all(line.as_bytes())
}
