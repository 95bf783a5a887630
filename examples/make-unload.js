// Writes orders.unload: 200 made-up orders for orders.dbd, as an HD unload with RDWs.
//
//   node examples/make-unload.js examples/orders.unload
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createHome } from "reconlog";

const CUSTOMERS = ["NORTH DEPOT", "HARBOUR STORE", "CITY WORKSHOP", "VALLEY MILL", "EAST YARD"];
const PRODUCTS = [
  ["BOLT M8", "0.45"],
  ["HINGE", "3.20"],
  ["PADLOCK", "12.90"],
  ["LADDER", "84.00"],
];

function* segments() {
  for (let n = 0; n < 200; n++) {
    const ORDERNO = String(1000 + 10 * n).padStart(8, "0");
    const CUSTOMER = CUSTOMERS[n % CUSTOMERS.length];
    yield { segment: "ORDER", fields: { ORDERNO, CUSTOMER, STATUS: "OPEN" } };
    for (let item = 0; item <= n % 3; item++) {
      const [PRODUCT, PRICE] = PRODUCTS[(n + item) % PRODUCTS.length];
      yield { segment: "ITEM", fields: { ITEMNO: `000${item + 1}`, PRODUCT, PRICE } };
    }
    if (n % 4 === 1) yield { segment: "NOTE", fields: { TEXT: "CALL BEFORE DELIVERY" } };
  }
}

const [target = "orders.unload"] = process.argv.slice(2);
const directory = await mkdtemp(join(tmpdir(), "orders-"));
const home = await createHome(directory);
try {
  await home.define([fileURLToPath(new URL("orders.dbd", import.meta.url))]);
  const content = Array.from(segments(), (line) => JSON.stringify(line)).join("\n");
  await home.load("ORDERDB", { name: "orders", content });
  await writeFile(target, home.unload("ORDERDB", { format: "hd" }));
} finally {
  await home.close();
  await rm(directory, { recursive: true });
}
