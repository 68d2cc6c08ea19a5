// `disjoint` on sets, behind the line protocol, with dives. Try:
//
//   setverify bc audit --command "node examples/line_protocol.js" --constraint disjoint --expect bc

function propagate({ constraint, kind, vars }) {
  if (constraint !== "disjoint" || kind !== "set") return { status: "unsupported" };
  const required = vars.flatMap(({ lb }) => lb);
  const taken = new Set(required);
  if (taken.size < required.length) return { status: "failed" };
  const prune = ({ lb, ub }) => ({ lb, ub: ub.filter((v) => lb.includes(v) || !taken.has(v)) });
  return { status: "consistent", vars: vars.map(prune) };
}

let trail = [];
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { op, instance } = JSON.parse(line);
  if (op === "pop") trail.pop();
  else if (op === "push") trail.push(propagate(instance));
  else trail = [propagate(instance)];
  console.log(JSON.stringify(trail[trail.length - 1]));
});
