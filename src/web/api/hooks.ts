import {
  keepPreviousData,
  QueryClient,
  type UseQueryResult,
  useQuery,
} from "@tanstack/react-query";
import type { z } from "zod";
import type { Questions } from "../../server/questions/table.js";
import { get, type Query, type ServerError, type Wire } from "./http.js";

export const queries = new QueryClient({
  defaultOptions: {
    queries: { retry: false, refetchOnWindowFocus: false, networkMode: "always", gcTime: 60_000 },
    mutations: { networkMode: "always" },
  },
});

export type Answer<Name extends keyof Questions> = Wire<
  Awaited<ReturnType<Questions[Name]["answer"]>>
>;

export type Asked<T> = UseQueryResult<T, ServerError>;

export interface Asking {
  /** Nothing is asked while this is false. */
  readonly enabled?: boolean;
  /** Asks again this often. */
  readonly everyMs?: number;
  /** Asks again when this changes, such as the end of the log. */
  readonly version?: unknown;
  /** Shows the last answer while the next is on its way. True by default. */
  readonly keepLast?: boolean;
}

function useGet<T>(path: string, query: Query, asking: Asking): Asked<T> {
  const { enabled, everyMs, version, keepLast = true } = asking;
  return useQuery<T, ServerError>({
    queryKey: [path, query, version],
    queryFn: ({ signal }) => get<T>(path, query, signal),
    enabled,
    refetchInterval: everyMs,
    placeholderData: keepLast ? keepPreviousData : undefined,
  });
}

/** One of the console's own questions. */
export function useQuestion<Name extends keyof Questions>(
  name: Name,
  given: z.input<Questions[Name]["schema"]>,
  asking: Asking = {},
): Asked<Answer<Name>> {
  return useGet(`/console/${name}`, given, asking);
}

/** A read at a path under /api/v1. `T` is the result of the library's method. */
export function useRoute<T>(path: string, query: Query = {}, asking: Asking = {}): Asked<Wire<T>> {
  return useGet(`/api/v1${path}`, query, asking);
}
