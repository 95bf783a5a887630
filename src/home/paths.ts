import { join, resolve } from "node:path";

/** Where things lie in a home. Only the log and the settings cannot be made again. */
export function pathsOf(directory: string) {
  const home = resolve(directory);
  return {
    home,
    settings: join(home, "settings.json"),
    log: join(home, "log.sqlite"),
    password: join(home, "log.password"),
    lock: join(home, "writer.lock"),
    catchUpLock: join(home, "catch-up.lock"),
    serverLock: join(home, "server.lock"),
    holder: join(home, "writer.json"),
    server: join(home, "server.json"),
    token: join(home, "server.token"),
    opener: join(home, "server.html"),
    dataSets: join(home, "datasets"),
    snapshots: join(home, "snapshots"),
    copies: join(home, "copies"),
  };
}

export type Paths = ReturnType<typeof pathsOf>;
