// Connects to the service, with the same environment variables as the lithodes command.
const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const grpc = require("@grpc/grpc-js");
const { loadSync } = require("@grpc/proto-loader");

const PROTO = path.join(__dirname, "../../proto");
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\]):\d+$/;
const AS_WRITTEN = { keepCase: true, defaults: true, longs: Number, enums: String };

const files = fs.readdirSync(`${PROTO}/lithodes/v1`).map((name) => `lithodes/v1/${name}`);
const api = grpc.loadPackageDefinition(loadSync(files, { ...AS_WRITTEN, includeDirs: [PROTO] }));
const { Status, ErrorInfo } = loadSync(path.join(__dirname, "status.proto"), AS_WRITTEN);

const read = (variable) => (process.env[variable] ? fs.readFileSync(process.env[variable]) : null);

// Gives a function that calls a method by name, such as call("RunService", "GetRun", request).
function connect(address) {
  const tls = ["LITHODES_CA", "LITHODES_CLIENT_KEY", "LITHODES_CLIENT_CERT"].map(read);
  const local = LOOPBACK.test(address);
  // A token must not leave this machine in clear.
  const credentials =
    local && !tls.some(Boolean)
      ? grpc.credentials.createInsecure()
      : grpc.credentials.createSsl(...tls);
  const options = { "grpc.max_receive_message_length": -1, "grpc.enable_http_proxy": +!local };
  const token = process.env.LITHODES_TOKEN || read("LITHODES_TOKEN_FILE")?.toString();
  const metadata = new grpc.Metadata();
  if (token) metadata.set("authorization", `Bearer ${token.trim()}`);

  const clients = {};
  return (service, method, request) => {
    const client = (clients[service] ??= new api.lithodes.v1[service](address, credentials, options));
    const send = client[method].responseStream ? client[method] : promisify(client[method]);
    return send.call(client, request, metadata, { deadline: Date.now() + 120_000 });
  };
}

// A failed call's status, stable reason and field at fault, or those of a failed operation.
function explain(error) {
  const [packed] = error.metadata?.get("grpc-status-details-bin") ?? [];
  const details = packed ? Status.deserialize(packed).details : [];
  const detail = details.find((one) => one.type_url.endsWith("/google.rpc.ErrorInfo"));
  const info = detail ? ErrorInfo.deserialize(detail.value) : {};
  return {
    status: grpc.status[error.code],
    reason: info.reason ?? error.reason,
    field: info.metadata?.field ?? error.field,
    message: error.details ?? error.message,
  };
}

module.exports = { connect, explain };
