// Bundles the console into dist/src/web, with the licences of the packages that it then contains.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = "dist/src/web";

const { metafile } = await build({
  entryPoints: {
    console: "src/web/main.tsx",
    index: "src/web/index.html",
    icon: "src/web/icon.svg",
  },
  outdir,
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome123", "firefox120", "safari17.5"],
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
});

const foreign = Object.keys(metafile.inputs).find(
  (file) => !/^src\/web\/|node_modules\//.test(file),
);
if (foreign) throw new Error(`${foreign}: the console holds no domain rule, so import only types`);

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const packages = bundled.flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [...new Set(packages)].sort().map((folder) => {
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
});
writeFileSync(join(outdir, "LICENSES.txt"), notices.join(`\n\n${"-".repeat(72)}\n\n`));
