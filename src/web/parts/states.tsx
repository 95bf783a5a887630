import { Alert, Button, Code, Group, Loader, Stack, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { Asked } from "../api/hooks.js";
import { ServerError } from "../api/http.js";

export function Loading({ label = "Loading" }: { label?: string }) {
  return (
    <Group justify="center" gap="xs" p="xl" role="status">
      <Loader size="xs" />
      <Text size="sm" c="dimmed">
        {label}…
      </Text>
    </Group>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <Stack align="center" gap={4} p="xl">
      <Text fw={600}>{title}</Text>
      <Text size="sm" c="dimmed" ta="center" maw={560} component="div">
        {children}
      </Text>
    </Stack>
  );
}

export function Failed({ error, retry }: { error: Error; retry?: () => unknown }) {
  return (
    <Alert color="red" icon={<IconAlertTriangle size={18} />} p="sm">
      <Group gap="sm" wrap="nowrap" justify="space-between">
        <Text size="sm">
          {error.message.replace(/^[a-z]/, (first) => first.toUpperCase())}{" "}
          {error instanceof ServerError && <Code>{error.code}</Code>}
        </Text>
        {retry && (
          <Button variant="default" flex="none" onClick={() => retry()}>
            Try again
          </Button>
        )}
      </Group>
    </Alert>
  );
}

/** An answer, or why there is none yet. An earlier answer stays, dimmed, until the next arrives. */
export function Answered<T>({
  asked,
  loading,
  className,
  children,
}: {
  asked: Asked<T>;
  loading?: string;
  className?: string;
  children: (answer: T) => ReactNode;
}) {
  if (asked.error) return <Failed error={asked.error} retry={asked.refetch} />;
  if (asked.data === undefined) return <Loading label={loading} />;
  const stale = asked.isPlaceholderData;
  return (
    <div className={[className, stale && "stale"].filter(Boolean).join(" ")} aria-busy={stale}>
      {children(asked.data)}
    </div>
  );
}
