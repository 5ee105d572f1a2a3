// Builds the files that the dispatcher embeds. With --check it only compares them with the committed ones.
import { build } from "esbuild";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const assets = "../services/NNNMesh.Dispatcher/WebConsole/Assets";

function manifest(folder: string) {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as { version: string; dependencies: Record<string, string> };
}

function licences(): string {
  const notices = Object.keys(manifest(".").dependencies).map((name) => {
    const folder = join("node_modules", name);
    return `${name} ${manifest(folder).version}\n\n${readFileSync(join(folder, "LICENSE"), "utf8").trim()}\n`;
  });
  return ["The NNNMesh console includes these works.\n", ...notices].join(`\n${"-".repeat(78)}\n\n`).replaceAll("\r\n", "\n");
}

const { outputFiles } = await build({
  entryPoints: [
    { in: "src/main.tsx", out: "console" },
    { in: "src/styles/index.css", out: "console" },
  ],
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome123", "firefox120", "safari17.5"],
  loader: { ".woff2": "file" },
  assetNames: "inter",
  banner: { js: "/* Built from console/. Licences: licences.txt */", css: "/* Built from console/. Licences: licences.txt */" },
  legalComments: "none",
  outdir: assets,
  write: false,
});

const built = new Map<string, Uint8Array>([
  ...outputFiles.map((file) => [basename(file.path), file.contents] as const),
  ...["index.html", "icon.svg"].map((name) => [name, readFileSync(join("src", name))] as const),
  ["licences.txt", Buffer.from(licences())],
]);

if (process.argv.includes("--check")) {
  const committed = new Map(readdirSync(assets).map((name) => [name, readFileSync(join(assets, name))]));
  const names = new Set([...built.keys(), ...committed.keys()]);
  const differing = [...names].filter((name) => !committed.get(name)?.equals(built.get(name) ?? new Uint8Array()));
  if (differing.length > 0) {
    console.error(`The committed bundle is not what the source builds (${differing.join(", ")}). Run "npm run build" in console/.`);
    process.exitCode = 1;
  }
} else {
  rmSync(assets, { recursive: true, force: true });
  mkdirSync(assets, { recursive: true });
  built.forEach((contents, name) => writeFileSync(join(assets, name), contents));
}
