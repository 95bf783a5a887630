import { Badge, Button, Code, Group, Stack, Table, Text } from "@mantine/core";
import { useState } from "react";
import type { AuditedReorganization, AuditResult } from "../../../audit/audit.js";
import { useRoute } from "../../api/hooks.js";
import { Panel } from "../../parts/heading.js";
import { Answered } from "../../parts/states.js";

const COLOURS = { clean: "green", warning: "orange", failed: "red", "not checked": "gray" };

const Verdict = ({ of }: { of: keyof typeof COLOURS }) => (
  <Badge color={COLOURS[of]} miw="max-content">
    {of}
  </Badge>
);

/** An audit may take as long as its job did, so it runs only when it is asked for. */
export function AuditPanel({ job }: { job: string }) {
  const [runs, setRuns] = useState(0);
  const asking = { enabled: runs > 0, version: runs, keepLast: false };
  const asked = useRoute<AuditResult>("/audit", { subject: job }, asking);
  const audited = asked.data?.reorganizations.find((each) => each.job === job);
  const aside = (
    <Group gap="xs" flex={1}>
      <Group gap="xs" flex={1} role="status" aria-label="Verdict">
        {audited && <Verdict of={audited.verdict} />}
        {audited && (
          <Text size="xs" c="dimmed">
            with the log up to @{asked.data?.position}
          </Text>
        )}
      </Group>
      <Button variant="default" onClick={() => asked.isFetching || setRuns(runs + 1)}>
        {runs > 0 ? "Audit again" : "Run the audit"}
      </Button>
    </Group>
  );
  return (
    <Panel title={`Audit of ${job}`} aside={aside}>
      {runs === 0 ? (
        <Text size="sm" c="dimmed">
          The audit derives the reorganization again from the log, and holds it against what the job
          recorded. It changes nothing.
        </Text>
      ) : (
        <Answered asked={asked} loading="Deriving the reorganization again">
          {() => audited && <Checks of={audited} />}
        </Answered>
      )}
    </Panel>
  );
}

function Checks({ of: { findings, checks } }: { of: AuditedReorganization }) {
  return (
    <Stack gap="xs">
      {findings.map(({ code, severity, message }) => (
        <Group key={code + message} gap="xs" wrap="nowrap" align="flex-start">
          <Verdict of={severity} />
          <Text size="sm">
            <Code>{code}</Code> {message}
          </Text>
        </Group>
      ))}
      <Table horizontalSpacing={0} verticalSpacing={3} aria-label="Checks">
        <Table.Tbody>
          {checks.map(({ title, outcome, detail }) => (
            <Table.Tr key={title} style={{ verticalAlign: "top" }}>
              <Table.Td w={1} pr="xs">
                <Verdict of={outcome} />
              </Table.Td>
              <Table.Td>
                {title}
                <Text size="xs" c="dimmed" style={{ overflowWrap: "anywhere" }}>
                  {detail}
                </Text>
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Stack>
  );
}
