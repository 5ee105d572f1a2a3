// Reads manifests from standard input. Prints how many fit their schemas, or else each fault, and then exits with 1.
import { readFileSync } from "node:fs";
import { parseAllDocuments } from "yaml";

interface Manifest {
  apiVersion: string;
  kind: string;
  metadata: { name: string };
}

type Model = new (manifest: Manifest) => { validate(): void };

async function faultOf(manifest: Manifest): Promise<string | undefined> {
  const library = manifest.apiVersion.startsWith("cert-manager.io/") ? "@kubernetes-models/cert-manager" : "kubernetes-models";
  try {
    const models = (await import(`${library}/${manifest.apiVersion}/${manifest.kind}`)) as Record<string, Model>;
    new models[manifest.kind](manifest).validate();
    return undefined;
  } catch (error) {
    return `${manifest.kind} ${manifest.metadata.name}: ${String(error)}`;
  }
}

async function main(): Promise<void> {
  const manifests = parseAllDocuments(readFileSync(0, "utf8"), { version: "1.1" }).map((document) => document.toJS() as Manifest);
  const faults = (await Promise.all(manifests.map(faultOf))).filter((fault) => fault !== undefined);
  console.log(faults.length > 0 ? faults.join("\n") : manifests.length);
  process.exitCode = faults.length > 0 ? 1 : 0;
}

void main();
