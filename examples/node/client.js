// Fits a stock on a Lithodes server and prints its advice as JSON.
//
//   npm install
//   node client.js 127.0.0.1:50051 aigkc-east [REQUEST_ID]
//
// The stock is one that the server has, or a folder here. The same request id gives the same run.
const { randomUUID } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { connect, explain } = require("./connection");

function contentsOf(stock) {
  if (!fs.existsSync(stock)) return { bundled_stock: stock };
  const files = fs
    .readdirSync(stock, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => ({ name, content: fs.readFileSync(path.join(stock, name)) }));
  return { files };
}

async function finished(call, operation) {
  while (!operation.done) {
    console.error(`${operation.name}: ${operation.metadata.state} ${operation.metadata.stage}`);
    const wait = { name: operation.name, timeout: { seconds: 5 } };
    operation = await call("OperationService", "WaitOperation", wait);
  }
  if (operation.error) throw operation.error;
  return operation.response;
}

async function main(address, stock, request_id = randomUUID()) {
  const call = connect(address);
  const request = { request_id, stock: { contents: contentsOf(stock) } };
  const run = await finished(call, await call("AssessmentService", "Fit", request));
  if (run.converged === false) throw new Error(`${run.name} did not converge; do not use it`);
  if (run.simulated) console.error("Some data are simulated: a demonstration, not advice.");

  const limits = await call("AssessmentService", "ComputeOfl", { run: run.name, buffer: 0.3 });
  const pieces = [];
  for await (const piece of call("RunService", "ExportTable", { table: "advice", run: run.name })) {
    pieces.push(piece.content);
  }
  const { advice, biomass_unit } = run.assessment;
  return {
    run: run.name,
    caller: run.caller,
    simulated: run.simulated,
    biomass_unit,
    tier: advice.tier,
    ofl: advice.ofl,
    abc: advice.abc,
    abc_with_a_buffer_of_30_percent: limits.advice.abc,
    advice_csv: Buffer.concat(pieces).toString(),
  };
}

if (process.argv.length < 4) {
  console.error("Usage: node client.js HOST:PORT STOCK [REQUEST_ID]");
  process.exit(2);
}
main(...process.argv.slice(2)).then(
  (result) => console.log(JSON.stringify(result, null, 2)),
  (error) => {
    console.error(JSON.stringify(explain(error)));
    process.exitCode = 1;
  },
);
