"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
// Dispatches once on a running mesh, and prints the result as JSON.
//
//   npm ci && npm run build
//   node build/dispatch.js --server localhost:7400 --certs certs/operator --target 20
const node_crypto_1 = require("node:crypto");
const node_fs_1 = require("node:fs");
const node_path_1 = require("node:path");
const node_util_1 = require("node:util");
const grpc_js_1 = require("@grpc/grpc-js");
const proto_loader_1 = require("@grpc/proto-loader");
function credentialsFrom(folder) {
    if (folder === undefined) {
        return grpc_js_1.credentials.createInsecure();
    }
    const read = (name) => (0, node_fs_1.readFileSync)((0, node_path_1.join)(folder, name));
    return grpc_js_1.credentials.createSsl(read("ca.crt"), read("tls.key"), read("tls.crt"));
}
async function main() {
    const { values } = (0, node_util_1.parseArgs)({
        options: { server: { type: "string", default: "localhost:7400" }, certs: { type: "string" }, target: { type: "string" } },
    });
    if (!values.target?.trim() || !Number.isFinite(Number(values.target))) {
        throw new Error("--target must be a power in kW.");
    }
    const definition = (0, proto_loader_1.loadSync)("nnnmesh/dispatch/v1/service.proto", {
        includeDirs: [(0, node_path_1.join)(__dirname, "../../../../protos")],
        enums: String,
        longs: String,
        defaults: true,
        oneofs: true,
    });
    const api = (0, grpc_js_1.loadPackageDefinition)(definition).nnnmesh.dispatch.v1;
    const client = new api.DispatchService(values.server, credentialsFrom(values.certs));
    // Sent again with the same request id, the call returns the first result and switches nothing.
    const replies = client.Dispatch({
        requestId: (0, node_crypto_1.randomUUID)(),
        settings: { targetKw: Number(values.target) },
    });
    const on = [];
    for await (const { share, result } of replies) {
        share?.on.forEach((id) => on.push(id));
        if (result?.outcome) {
            const { cost, powerKw, optimal } = result.outcome;
            console.log(JSON.stringify({ id: result.id, cost, powerKw, optimal, on }, null, 2));
        }
    }
    client.close();
}
main().catch((error) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
});
