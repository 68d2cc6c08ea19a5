//! `disjoint` on sets, behind the line protocol, with dives. Put your own propagator in `propagate`,
//! and your own trail in `main`.
//!
//!     cargo build --release --manifest-path examples/rust/Cargo.toml
//!     setverify bc audit --command examples/rust/target/release/disjoint \
//!       --constraint disjoint --kind set --expect bc --require stateful

use serde_json::{json, Value};
use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, BufRead, Write};

fn set(values: &Value) -> BTreeSet<i64> {
    serde_json::from_value(values.clone()).expect("a list of 64-bit integers")
}

fn propagate(instance: &Value) -> Value {
    if instance["constraint"] != "disjoint" || instance["kind"] != "set" {
        return json!({"status": "unsupported"});
    }
    let vars = instance["vars"].as_array().expect("a list of variables");
    let mut taken = BTreeSet::new();
    for value in vars.iter().flat_map(|var| set(&var["lb"])) {
        if !taken.insert(value) {
            return json!({"status": "failed"});
        }
    }
    let prune = |var: &Value| {
        let (lb, mut ub) = (set(&var["lb"]), set(&var["ub"]));
        ub.retain(|value| lb.contains(value) || !taken.contains(value));
        json!({"lb": lb, "ub": ub})
    };
    json!({"status": "consistent", "vars": vars.iter().map(prune).collect::<Vec<_>>()})
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut trail: Vec<Value> = Vec::new(); // the reply at each level of the dive
    let mut output = io::stdout().lock();
    for line in io::stdin().lock().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        match request["op"].as_str() {
            Some("pop") => drop(trail.pop()),
            Some("push") => trail.push(propagate(&request["instance"])),
            _ => trail = vec![propagate(&request["instance"])],
        }
        writeln!(output, "{}", trail.last().ok_or("a pop with no push")?)?;
        output.flush()?;
    }
    Ok(())
}
