import { Alert, Group, Stack, Text, Title } from "@mantine/core";
import { IconCircleCheck, IconCircleX, IconInfoCircle } from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { Simulation } from "../../../simulation/simulate.js";
import { count, duration, plural, time } from "../../parts/format.js";
import { dataSetsOf } from "./fates.js";

const MOST_LINES = 40;

const VERDICTS = {
  recovered: ["teal", IconCircleCheck, "Recovered, and the log agrees"],
  "planned, not executed": ["blue", IconInfoCircle, "Planned, but not run"],
  refused: ["red", IconCircleX, "The target cannot be reached"],
  "wrong result": ["red", IconCircleX, "The result differs from the log"],
} as const;

function Figure({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div>
      <Text size="xs" c="dimmed">
        {label}
      </Text>
      <Text size="sm" fw={600}>
        {children}
      </Text>
    </div>
  );
}

function Lines({ title, lines }: { title: string; lines: readonly (readonly [string, string])[] }) {
  return (
    lines.length > 0 && (
      <div>
        <Title order={3}>{title}</Title>
        {lines.slice(0, MOST_LINES).map(([name, text]) => (
          <Text key={name} size="xs" mt={2}>
            <b className="mono">{name}</b> {text}
          </Text>
        ))}
        {lines.length > MOST_LINES && (
          <Text size="xs" c="dimmed">
            and {plural(lines.length - MOST_LINES, "other")}
          </Text>
        )}
      </div>
    )
  );
}

function summaryOf({ outcome, reason = "", digest }: Simulation): ReactNode {
  if (outcome === "recovered")
    return (
      <>
        Content digest <span className="mono">{digest}</span>
      </>
    );
  if (outcome === "planned, not executed") return "Some inputs exist only as records in RECON.";
  // The indented lines repeat the rejections, which are listed below.
  return reason
    .split("\n")
    .filter((line) => !line.startsWith(" "))
    .join(" ");
}

export function Verdict({ result }: { result: Simulation }) {
  const { plan, lostCommits, commitsAfterTarget, latestReachable: latest } = result;
  const [color, Icon, title] = VERDICTS[result.outcome];
  const rejected = dataSetsOf(result).flatMap((dataSet) => dataSet.rejected);
  const reasons = new Map(rejected.map(({ dsn, reason }) => [dsn, reason]));
  const chosen = plan.ok ? plan.dataSets : [];
  return (
    <Stack gap={8}>
      <Alert color={color} icon={<Icon size={20} />} title={title} p="xs" role="status">
        <Text size="xs">{summaryOf(result)}</Text>
      </Alert>
      <Group gap="4px 24px">
        <Figure label="Lost commits">
          {lostCommits === null ? "unknown" : count(lostCommits)}
        </Figure>
        {!!commitsAfterTarget && (
          <Figure label="Commits after the target">{count(commitsAfterTarget)}</Figure>
        )}
        {result.verified && (
          <Figure label="Restore and roll-forward">{duration(result.elapsedMs)}</Figure>
        )}
        {!result.ok && (
          <Figure label="Latest reachable (UTC)">
            {latest ? time(latest.time, "microseconds") : "none"}
            {latest?.pitr && ", with PITR"}
            {latest?.verified && ", verified"}
          </Figure>
        )}
      </Group>
      <Lines title="Chosen" lines={chosen.map(({ db, ddn, why }) => [`${db} ${ddn}`, why])} />
      <Lines title="Rejected" lines={[...reasons]} />
      <Lines
        title="Rebuilt"
        lines={
          plan.ok && plan.rebuilt.length > 0
            ? [[plan.rebuilt.join(", "), "from the recovered data"]]
            : []
        }
      />
    </Stack>
  );
}
