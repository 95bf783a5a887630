import { ActionIcon, Group, Text } from "@mantine/core";
import { IconChevronLeft, IconChevronRight } from "@tabler/icons-react";
import { count } from "./format.js";

export interface Page {
  readonly first: number;
  readonly size: number;
  readonly total: number;
  /** False where there are more than `total`. */
  readonly counted?: boolean;
}

export const rangeText = ({ first, size, total, counted = true }: Page): string =>
  `${count(Math.min(total, first + 1))}–${count(Math.min(total, first + size))} of ${count(total)}${counted ? "" : "+"}`;

export function RangePager({ page, of, go }: { page: Page; of: string; go(first: number): void }) {
  const { first, size, total, counted = true } = page;
  if (first === 0 && total <= size) return null;
  // A disabled button would drop the keyboard's focus on the last page.
  const step = (label: string, to: number, possible: boolean, Icon: typeof IconChevronLeft) => (
    <ActionIcon
      variant="default"
      size={24}
      aria-label={`${label} ${of}`}
      aria-disabled={!possible}
      data-disabled={!possible || undefined}
      onClick={() => possible && go(to)}
    >
      <Icon size={14} />
    </ActionIcon>
  );
  return (
    <Group gap={6} wrap="nowrap">
      <Text size="xs" c="dimmed" className="number">
        {rangeText(page)}
      </Text>
      <ActionIcon.Group>
        {step("Previous", Math.max(0, first - size), first > 0, IconChevronLeft)}
        {step("Next", first + size, first + size < total || !counted, IconChevronRight)}
      </ActionIcon.Group>
    </Group>
  );
}
