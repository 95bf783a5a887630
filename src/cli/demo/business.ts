/** A wholesaler's orders, customers and stock, and the changes that its trade makes to them. */
import type { Change } from "../../index.js";
import { seededRandom } from "../../ports/random.js";
import { DB } from "./orders.js";

export const [ORDERS, CUSTOMERS, PARTS] = [DB, "CUSTDB", "PARTSDB"] as const;
export const FIRST_ORDERS = 3000;

const PLACES = "HARBOUR MILL NORTH QUAY BRIDGE CASTLE MARKET RIVER ABBEY FORGE".split(" ");
const TRADES = "TOOLS YARD MARINE TIMBER JOINERY SUPPLY WORKS BOATS".split(" ");
const TOWNS = "BRISTOL CARDIFF DUNDEE HULL LEITH PLYMOUTH".split(" ");
const MATERIALS = "BRASS STEEL ZINC NYLON ALLOY IRON".split(" ");
const GOODS = "BOLT HINGE SCREW PLATE CLEAT CHAIN HOOK RIVET CLAMP LATCH".split(" ");
const NOTES = ["DELIVER BEFORE NOON", "RING ON ARRIVAL", "USE THE SIDE GATE", "PART SHIPMENT OK"];
const STATUSES = ["OPEN", "PICKED", "SHIPPED", "INVOICED"];

interface Order {
  readonly number: string;
  readonly customer: Customer;
  /** In cents, by item. */
  readonly prices: number[];
  stage: number;
}

interface Customer {
  readonly number: string;
  readonly name: string;
  owed: number;
}

/** One transaction's changes. */
export interface Posting {
  readonly db: string;
  readonly changes: readonly Change[];
}

type Fields = Record<string, string | number>;
type Path = Change["path"];

const digits = (value: number, width: number) => String(value).padStart(width, "0");
const money = (cents: number) => (cents / 100).toFixed(2);
const to = (segment: string, value: string): Path => [{ segment, value }];
const insert = (path: Path, segment: string, fields: Fields) =>
  ({ op: "insert", path, segment, fields }) as const;
const replace = (path: Path, fields: Fields) => ({ op: "replace", path, fields }) as const;

export class Business {
  private readonly random = seededRandom(1);
  private readonly customers: Customer[] = Array.from({ length: 400 }, (_, index) => ({
    number: `C${digits(index + 1, 5)}`,
    name: `${this.any(PLACES)} ${this.any(TRADES)}`,
    owed: 0,
  }));
  private readonly parts = Array.from({ length: 1200 }, (_, index) => ({
    number: `P${digits(index + 1, 5)}`,
    product: `${this.product()} ${4 + 2 * this.random(20)}MM`,
    stock: 200 + this.random(800),
    movements: 0,
  }));
  private readonly orders: Order[] = [];
  private readonly numbers = new Set<string>();
  private readonly unpaid: { customer: Customer; number: string; total: number }[] = [];
  private invoices = 0;

  /** What each database holds at the start, as load files in JSON Lines. */
  openingBooks(): [db: string, content: string][] {
    const orders = Array.from({ length: FIRST_ORDERS }, (_, index) =>
      this.takeOrder(1000 * (index + 1), this.random(3)),
    );
    const customers = this.customers.map(({ number, name }) =>
      insert([], "CUSTOMER", { CUSTNO: number, NAME: name, TOWN: this.any(TOWNS), OWED: 0 }),
    );
    const parts = this.parts.map(({ number, product, stock }) =>
      insert([], "PART", { PARTNO: number, PRODUCT: product, STOCK: stock }),
    );
    const file = (inserts: ReturnType<typeof insert>[]) =>
      inserts.map(({ segment, fields }) => JSON.stringify({ segment, fields })).join("\n");
    return [
      [ORDERS, file(orders.flat())],
      [CUSTOMERS, file(customers)],
      [PARTS, file(parts)],
    ];
  }

  /** About an hour's trade. */
  trade(date: string): Posting[] {
    const billed: Change[] = [];
    const some = (most: number, make: () => Change[]) =>
      Array.from({ length: Math.ceil(most / 2) + this.random(most / 2) }, make).flat();
    const orders = [
      ...some(6, () => this.takeOrder(this.freeNumber(), 0)),
      ...some(40, () => this.advance(date, billed)),
    ];
    return [
      { db: ORDERS, changes: orders },
      { db: CUSTOMERS, changes: [...billed, ...some(4, () => this.settle())] },
      { db: PARTS, changes: some(10, () => this.moveStock(date)) },
    ].filter(({ changes }) => changes.length > 0);
  }

  /** A price rise of 3% that is entered as 300%. The books do not follow it, since it is undone. */
  *wrongPrices(): Generator<Posting> {
    const open = this.orders.filter(({ stage }) => stage === 0);
    while (open.length > 0) {
      const changes = open.splice(0, 50).flatMap(({ number, prices }) =>
        prices.map((price, index) => {
          const path = [...to("ORDER", number), ...to("ITEM", digits(index + 1, 4))];
          return replace(path, { PRICE: money(4 * price) });
        }),
      );
      yield { db: ORDERS, changes };
    }
  }

  private takeOrder(serial: number, stage: number) {
    const [number, customer] = [digits(serial, 8), this.any(this.customers)];
    const order = { number, customer, prices: [], stage };
    this.orders.push(order);
    this.numbers.add(number);
    const fields = { ORDERNO: number, CUSTOMER: customer.name, STATUS: STATUSES[stage] as string };
    const items = Array.from({ length: 1 + this.random(5) }, () => this.addItem(order));
    return [insert([], "ORDER", fields), ...items];
  }

  private addItem({ number, prices }: Order) {
    const price = 100 + this.random(9900);
    const ITEMNO = digits(prices.push(price), 4);
    const fields = { ITEMNO, PRODUCT: this.product(), PRICE: money(price) };
    return insert(to("ORDER", number), "ITEM", fields);
  }

  /** An order gains items until it ships, is then invoiced, and is at last purged. */
  private advance(date: string, billed: Change[]): Change[] {
    const index = this.random(this.orders.length);
    const order = this.orders[index] as Order;
    const path = to("ORDER", order.number);
    if (order.stage < 2 && this.random(2) === 0) {
      const note = this.random(4) === 0;
      return [note ? insert(path, "NOTE", { TEXT: this.any(NOTES) }) : this.addItem(order)];
    }
    const STATUS = STATUSES[++order.stage];
    if (STATUS === "INVOICED") billed.push(...this.bill(order, date));
    if (STATUS) return [replace(path, { STATUS })];
    this.orders.splice(index, 1);
    return [{ op: "delete", path }];
  }

  private bill({ customer, prices }: Order, date: string): Change[] {
    const [number, total] = [`I${digits(++this.invoices, 7)}`, prices.reduce((a, b) => a + b)];
    const path = to("CUSTOMER", customer.number);
    this.unpaid.push({ customer, number, total });
    customer.owed += total;
    return [
      insert(path, "INVOICE", { INVNO: number, ISSUED: date, STATUS: "DUE", TOTAL: money(total) }),
      replace(path, { OWED: money(customer.owed) }),
    ];
  }

  private settle(): Change[] {
    const invoice = this.unpaid.length > 200 && this.unpaid.splice(this.random(50), 1)[0];
    if (!invoice) return [];
    const { customer, number, total } = invoice;
    const path = to("CUSTOMER", customer.number);
    customer.owed -= total;
    return [
      replace([...path, ...to("INVOICE", number)], { STATUS: "PAID" }),
      replace(path, { OWED: money(customer.owed) }),
    ];
  }

  private moveStock(date: string): Change[] {
    const part = this.any(this.parts);
    const path = to("PART", part.number);
    const [KIND, QTY] = part.stock < 250 ? ["RECEIPT", 500] : ["ISSUE", -1 - this.random(120)];
    part.stock += QTY;
    return [
      insert(path, "MOVEMENT", { MOVENO: digits(++part.movements, 6), KIND, DATE: date, QTY }),
      replace(path, { STOCK: part.stock }),
    ];
  }

  private freeNumber(): number {
    for (;;) {
      const serial = 1000 + this.random(1000 * FIRST_ORDERS);
      if (!this.numbers.has(digits(serial, 8))) return serial;
    }
  }

  private product(): string {
    return `${this.any(MATERIALS)} ${this.any(GOODS)}`;
  }

  private any<T>(choices: readonly T[]): T {
    return choices[this.random(choices.length)] as T;
  }
}
