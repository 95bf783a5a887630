import type { ReactNode } from "react";

/** Named figures. One that is not known shows as a dash. */
export function Figures({ of }: { of: Readonly<Record<string, ReactNode>> }) {
  return (
    <dl className="reorg-figures">
      {Object.entries(of).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value ?? "–"}</dd>
        </div>
      ))}
    </dl>
  );
}

export const ifKnown = <T,>(value: T | undefined, format: (value: T) => string) =>
  value === undefined ? undefined : format(value);
