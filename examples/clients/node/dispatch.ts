// Dispatches once on a running mesh, and prints the result as JSON.
//
//   npm ci && npm run build
//   node build/dispatch.js --server localhost:7400 --certs certs/operator --target 20
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type ChannelCredentials, credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import type { DispatchResponse__Output } from "./build/types/nnnmesh/dispatch/v1/DispatchResponse";
import type { ProtoGrpcType } from "./build/types/service";

function credentialsFrom(folder: string | undefined): ChannelCredentials {
  if (folder === undefined) {
    return credentials.createInsecure();
  }
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  return credentials.createSsl(read("ca.crt"), read("tls.key"), read("tls.crt"));
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { server: { type: "string", default: "localhost:7400" }, certs: { type: "string" }, target: { type: "string" } },
  });
  if (!values.target?.trim() || !Number.isFinite(Number(values.target))) {
    throw new Error("--target must be a power in kW.");
  }

  const definition = loadSync("nnnmesh/dispatch/v1/service.proto", {
    includeDirs: [join(__dirname, "../../../../protos")],
    enums: String,
    longs: String,
    defaults: true,
    oneofs: true,
  });
  const api = (loadPackageDefinition(definition) as unknown as ProtoGrpcType).nnnmesh.dispatch.v1;
  const client = new api.DispatchService(values.server, credentialsFrom(values.certs));

  // Sent again with the same request id, the call returns the first result and switches nothing.
  const replies: AsyncIterable<DispatchResponse__Output> = client.Dispatch({
    requestId: randomUUID(),
    settings: { targetKw: Number(values.target) },
  });
  const on: string[] = [];
  for await (const { share, result } of replies) {
    share?.on.forEach((id) => on.push(id));
    if (result?.outcome) {
      const { cost, powerKw, optimal } = result.outcome;
      console.log(JSON.stringify({ id: result.id, cost, powerKw, optimal, on }, null, 2));
    }
  }
  client.close();
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
