import { existsSync, statfsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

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

/** Node runs what `tsc` has built much faster than Vitest runs the source. */
const builtInPlaceOfSource: Plugin = {
  name: "built-in-place-of-source",
  enforce: "pre",
  resolveId(specifier, importer) {
    const module = /^(?:\.\.\/)+((?:events|projections|src(?!\/web\/))\/.*\.js)$/.exec(specifier);
    if (!module || !importer?.includes("/test/")) return undefined;
    return fileURLToPath(new URL(`dist/${module[1]}`, import.meta.url));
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
