import { store } from "./store.js";

const KEY = "reconlog.token";

/** Kept for the tab's life only: the next program on this port must not find it. */
export const currentToken = (): string | null => sessionStorage.getItem(KEY);

export function takeTokenFromAddress(): void {
  const address = new URL(location.href);
  const token =
    new URLSearchParams(address.hash.slice(1)).get("token") ?? address.searchParams.get("token");
  if (token === null) return;
  sessionStorage.setItem(KEY, token);
  address.hash = "";
  address.searchParams.delete("token");
  history.replaceState(null, "", address);
}

export interface TokenRequest {
  /** The server has refused the one that the tab had. */
  readonly refused: boolean;
  readonly answered: Promise<boolean>;
  answer(token: string | undefined): void;
}

export const tokenRequest = store<TokenRequest | undefined>(undefined);

/** Resolves to whether the user gave one. Requests that ask together share one dialog. */
export function askForToken(): Promise<boolean> {
  const open = tokenRequest.get();
  if (open) return open.answered;
  let resolve: (given: boolean) => void;
  const answered = new Promise<boolean>((settle) => (resolve = settle));
  tokenRequest.set({
    refused: currentToken() !== null,
    answered,
    answer(token) {
      if (token) sessionStorage.setItem(KEY, token);
      tokenRequest.set(undefined);
      resolve(Boolean(token));
    },
  });
  return answered;
}
