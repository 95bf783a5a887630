import { fileURLToPath } from "node:url";
import { toHex } from "../../../events/values.js";
import { codePage } from "../../formats/text/code-page.js";
import { seededRandom } from "../../ports/random.js";

export const DB = "ORDERDB";
export const DBD_FILE = fileURLToPath(new URL("../../../../examples/orders.dbd", import.meta.url));
export const ORDERS = 5000;

const CUSTOMERS = ["HARBOUR TOOLS", "MILL LANE FOODS", "NORTH YARD", "QUAY CHANDLERS"];
const PRODUCTS = ["ANCHOR BOLT", "BRASS HINGE", "CABLE 10M", "DECK SCREW", "EYE PLATE"];

const text = (value: string, bytes: number) => codePage().encode(value.padEnd(bytes));

/** Order numbers leave gaps, so that later orders fall between earlier ones. */
export const orderKey = (order: number): Uint8Array =>
  text(String(order * 1000).padStart(8, "0"), 8);

export const orderData = (order: number, status: string): Uint8Array =>
  Buffer.concat([
    orderKey(order),
    text(CUSTOMERS[order % CUSTOMERS.length] ?? "", 16),
    text(status, 36),
  ]);

const itemKey = (item: number): Uint8Array => text(String(item).padStart(4, "0"), 4);

export const noteData = (note: string): Uint8Array =>
  Buffer.concat([Uint8Array.of(0, 26), text(note, 24)]);

/** A load file in JSON Lines. */
export function generateOrders(): string {
  const random = seededRandom(1);
  const lines: string[] = [];
  const add = (segment: string, ...parts: Uint8Array[]) =>
    lines.push(JSON.stringify({ segment, data: toHex(Buffer.concat(parts)) }));
  for (let order = 1; order <= ORDERS; order++) {
    add("ORDER", orderData(order, "OPEN"));
    for (let item = 1, items = 2 + random(5); item <= items; item++) {
      const price = Buffer.from(`${String(100 + random(9900)).padStart(7, "0")}c`, "hex");
      add(
        "ITEM",
        itemKey(item),
        text(PRODUCTS[random(PRODUCTS.length)] ?? "", 12),
        price,
        text("", 60),
      );
    }
    if (random(2) === 0) add("NOTE", noteData("DELIVER BEFORE NOON"));
  }
  return lines.join("\n");
}
