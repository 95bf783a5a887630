/** The jobs that are under way, and the orders that the page gives the server. */
import { useMutation, useQuery } from "@tanstack/react-query";
import type { z } from "zod";
import type { ReorganizationStatus } from "../../../reorg/control.js";
import type { DetachedRun, RUNS } from "../../../server/detached.js";
import { queries, useRoute } from "../../api/hooks.js";
import { get, send, type Wire } from "../../api/http.js";
import { type Confirmation, confirm } from "../../parts/confirm.js";

export type OpenJob = Wire<ReorganizationStatus>;

const RUNS_PATH: typeof RUNS.path = "/console/runs";
const POLL_MS = 500;

export const useOpenJobs = () =>
  useRoute<ReorganizationStatus[]>("/reorganizations", {}, { everyMs: POLL_MS });

export const useRuns = () =>
  useQuery({
    queryKey: [RUNS_PATH],
    queryFn: ({ signal }) => get<DetachedRun[]>(RUNS_PATH, {}, signal),
    refetchInterval: 2 * POLL_MS,
  });

/** The server goes on with it whatever becomes of the page. */
export const startRun = (order: z.input<typeof RUNS.schema>) =>
  send(RUNS_PATH, { method: "POST", body: JSON.stringify(order) });

/** Gives an order once it is confirmed, and keeps the refusal of the last. */
export function useOrders() {
  const { mutate, error } = useMutation({
    mutationFn: (order: () => Promise<unknown>) => order(),
    onSettled() {
      for (const path of ["/api/v1/reorganizations", RUNS_PATH])
        void queries.invalidateQueries({ queryKey: [path] });
    },
  });
  const give = async (confirmation: Confirmation, order: () => Promise<unknown>) => {
    if (await confirm(confirmation)) mutate(order);
  };
  return { give, error };
}

export function scopeOf({ db, partitions = [] }: Pick<OpenJob, "db" | "partitions">): string {
  if (partitions.length > 3) return `${db} (${partitions.length} partitions)`;
  return partitions.length > 0 ? `${db} (${partitions.join(", ")})` : db;
}
