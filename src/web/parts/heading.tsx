import { Group, Paper, type PaperProps, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";

/** A view's title, with its controls on the right. */
export function Heading({
  title,
  note,
  children,
}: {
  title: string;
  note?: ReactNode;
  children?: ReactNode;
}) {
  return (
    <Group gap="sm" mih={30}>
      <Title order={1}>{title}</Title>
      <Text size="sm" c="dimmed" flex={1} component="div">
        {note}
      </Text>
      {children}
    </Group>
  );
}

/** A titled region. It scrolls on its own where its height is bounded. */
export function Panel({
  title,
  aside,
  children,
  ...paper
}: { title: string; aside?: ReactNode; children: ReactNode } & PaperProps) {
  return (
    <Paper
      component="section"
      aria-label={title}
      display="flex"
      mih={0}
      miw={0}
      style={{ flexDirection: "column" }}
      {...paper}
    >
      <Group justify="space-between" gap="xs" px="sm" py={6} mih={38} flex="none">
        <Title order={2}>{title}</Title>
        {aside}
      </Group>
      <div style={{ overflow: "auto", flex: 1, padding: "0 12px 12px" }}>{children}</div>
    </Paper>
  );
}
