import { useIsFetching } from "@tanstack/react-query";
import { useState } from "react";
import type { Questions } from "../../../server/questions/table.js";
import { useMoment } from "../../frame/moment.js";

/** A busy log can move faster than a question is answered, so a new value waits for the answer. */
export function useSteady(value: number, name: keyof Questions, waits = true): number {
  const busy = useIsFetching({ queryKey: [`/console/${name}`] }) > 0;
  const [kept, setKept] = useState(value);
  if (kept !== value && !(busy && waits)) setKept(value);
  return kept;
}

/** The moment's position. One that a person has set never waits. */
export function useSteadyPosition(name: keyof Questions): number {
  const { resolved, isNow } = useMoment();
  return useSteady(resolved?.position ?? 0, name, isNow);
}
