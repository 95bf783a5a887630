import { existsSync, statfsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL(".", import.meta.url));
const BUILT = /^(events|projections|src(?!\/web\/))\/.*\.js$/;
const MEMORY = "/dev/shm";
const ROOM_BYTES = 2 ** 31;

function hasRoom(directory: string): boolean {
  if (!existsSync(directory)) return false;
  const { bavail, bsize } = statfsSync(directory);
  return bavail * bsize >= ROOM_BYTES;
}

// Tests kill processes, not the machine, so they gain nothing by waiting for a disk.
if (!process.env.TMPDIR && hasRoom(MEMORY)) process.env.TMPDIR = MEMORY;
// Every process that a test starts would parse these certificates, and none needs them.
delete process.env.NODE_EXTRA_CA_CERTS;

/** For `--mode built`. Node runs what `tsc` has built faster than Vitest runs the source. */
const builtInPlaceOfSource: Plugin = {
  name: "built-in-place-of-source",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return undefined;
    const path = relative(ROOT, join(dirname(importer), specifier));
    return BUILT.test(path) ? join(ROOT, "dist", path) : undefined;
  },
};

export default defineConfig(({ mode }) => ({
  plugins: mode === "built" ? [builtInPlaceOfSource] : [],
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    server: { deps: { external: [/\/dist\//] } },
  },
}));
