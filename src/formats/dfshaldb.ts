/** The statements of DD DFSHALDB, each of which confines a PCB to some partitions. */
import { LIMITS } from "../../events/limits.js";
import { type Card, placeOn } from "./text/cards.js";
import { refusalAt } from "./text/place.js";

export interface Restriction {
  /** Its name, or its place among the database PCBs from 1. */
  readonly pcb: string | number;
  /** The first partition. Under PROCSEQ, one of the index. */
  readonly partition: string;
  /** How many partitions, in selection order. 1 by default. */
  readonly count?: number;
  /** Where it was stated, for messages. */
  readonly origin?: string;
}

const MAX_PCBS = 20;
const STATEMENT =
  /^ *HALDB +PCB=\((?:(\d{1,4})|([A-Z@#$][A-Z\d@#$]{0,7})),([A-Z\d@#$]{1,7})(?:,NUM=(\d{1,4}))?\)(?: |$)/;

export const writeRestriction = ({ pcb, partition, count = 1 }: Restriction): string =>
  `HALDB PCB=(${pcb},${partition},NUM=${count})`;

export function readRestrictions(cards: readonly Card[]): Restriction[] {
  const pcbs = new Set<Restriction["pcb"]>();
  return cards.flatMap((card) => {
    const text = card.text.slice(0, 72).trimEnd().toUpperCase();
    if (!text || text.startsWith("*")) return [];
    const place = placeOn(card, text.search(/\S/) + 1);
    const [, number, name, partition, stated = 1] = STATEMENT.exec(text) ?? [];
    const [pcb, count] = [name ?? Number(number), Number(stated)];
    if (!partition || pcb === 0 || count < 1 || count > LIMITS.partitionsPerDatabase) {
      const form = "HALDB PCB=(number or name,partition,NUM=count), on one line; NUM is optional";
      throw refusalAt(place, "BAD_VALUE", `this is not a DFSHALDB statement; write ${form}`);
    }
    if (pcbs.add(pcb).size > MAX_PCBS) {
      throw refusalAt(place, "BAD_VALUE", `DFSHALDB takes at most ${MAX_PCBS} PCBs; remove some`);
    }
    return { pcb, partition, count, origin: `${card.file}:${card.line}` };
  });
}
