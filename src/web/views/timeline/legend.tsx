import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Bar, Glyph } from "./glyphs.js";

export function Key({ label, children }: { label: string; children: ReactNode }) {
  return (
    <Group gap={4} wrap="nowrap">
      <svg className="key" width={20} height={20} aria-hidden="true">
        {children}
      </svg>
      <Text size="xs">{label}</Text>
    </Group>
  );
}

export const Swatch = ({ look, height = 16 }: { look: string; height?: number }) => (
  <Bar from={1} to={19} y={10 - height / 2} height={height} look={look} />
);

export const Legend = ({ children }: { children: ReactNode }) => (
  <Group className="legend" gap="2px 10px" px="sm" py={6} role="group" aria-label="Legend">
    {children}
  </Group>
);

const GLYPHS = [
  ["load", "Load"],
  ["copy", "Image copy"],
  ["accumulation", "Accumulation"],
  ["reorganization", "Reorganization"],
  ["recovery", "Recovery"],
  ["backout", "Backout"],
] as const;

export const ShadeKeys = () => (
  <>
    <Key label="Recoverable">
      <Swatch look="recoverable" />
    </Key>
    <Key label="PITR only">
      <Swatch look="with-pitr" />
    </Key>
    <Key label="Abandoned">
      <Swatch look="hatched" />
    </Key>
  </>
);

export const LaneLegend = () => (
  <Legend>
    {GLYPHS.map(([kind, label]) => (
      <Key key={kind} label={label}>
        <Glyph kind={kind} x={10} y={10} />
      </Key>
    ))}
    <Key label="Not in RECON">
      <Glyph kind="copy" x={10} y={10} look="hollow" />
    </Key>
    <Key label="Updates">
      <path className="updates" d="M2 17v-6h4v6zM8 17V3h4v14zM14 17V8h4v9z" />
    </Key>
    <Key label="Allocated">
      <Swatch look="allocated" height={5} />
    </Key>
    <ShadeKeys />
  </Legend>
);
