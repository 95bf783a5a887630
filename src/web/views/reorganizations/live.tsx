import { Badge, Group, Progress, Stack, Text } from "@mantine/core";
import { IconCheck, IconPoint, IconPointFilled } from "@tabler/icons-react";
import { count, duration, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Failed } from "../../parts/states.js";
import { CatchUpChart } from "./chart.js";
import { Figures, ifKnown } from "./figures.js";
import { type OpenJob, scopeOf, useOrders } from "./jobs.js";
import { Restarting, Steering, Throttle } from "./steering.js";
import { TestWorkload } from "./workload.js";

const PHASES = ["Verification", "Copy", "Reorganization", "Apply", "Takeover", "Completion"];

/** Where a job's finer steps belong. Every wait is a part of Apply. */
const PART_OF: Readonly<Record<string, string>> = {
  "Image copy": "Reorganization",
  "Indexes and pointers": "Completion",
};

function Phases({ phase }: { phase: string }) {
  const reached = PHASES.indexOf(PHASES.includes(phase) ? phase : (PART_OF[phase] ?? "Apply"));
  return (
    <ol className="reorg-phases" aria-label="Phases">
      {PHASES.map((name, at) => {
        const Icon = at < reached ? IconCheck : at === reached ? IconPointFilled : IconPoint;
        return (
          <li
            key={name}
            className={at < reached ? "done" : undefined}
            aria-current={at === reached ? "step" : undefined}
          >
            <Icon size={14} aria-hidden />
            {name}
          </li>
        );
      })}
    </ol>
  );
}

function doing({ state, phase, step, waitingFor, opensAt, throttlePercent }: OpenJob): string {
  if (state === "delayed")
    return "The database is stopped. Restart the job to take over, or back it out.";
  if (state === "interrupted")
    return "The process that ran this job has ended. Restart the job, or back it out.";
  if (throttlePercent === 100) return "Paused. A throttle below 100% lets it go on.";
  if (waitingFor === "workload")
    return "Takeover waits for the work of the client that started it.";
  if (opensAt) return `${phase}, which opens at ${time(opensAt, "minutes")} UTC.`;
  if (waitingFor) return `${phase}. The shadow is kept up to date.`;
  return step ? `${phase}: ${step}` : phase;
}

export function LiveJob({ job, seenAt }: { job: OpenJob; seenAt: number }) {
  const { give, error } = useOrders();
  const { state, captured, applied, done = 0, total, unit } = job;
  const running = state === "running";
  const aside = (
    <Group gap="xs" flex={1}>
      <Badge color={running ? "blue" : "orange"}>{state}</Badge>
      <Text size="xs" c="dimmed" flex={1}>
        {job.started && `Started ${time(job.started)} UTC`}
      </Text>
      {running ? <Steering job={job} give={give} /> : <Restarting job={job} give={give} />}
    </Group>
  );
  const status = (
    <Text size="sm" role="status">
      {doing(job)}
    </Text>
  );
  return (
    <Panel title={`${job.job}: ${scopeOf(job)}`} aside={aside}>
      <Phases phase={job.phase} />
      {running ? (
        <div className="reorg-columns">
          <Stack gap="xs">
            {status}
            {total !== undefined && (
              <Group gap="xs">
                <Progress flex={1} value={(100 * done) / (total || 1)} aria-label={job.phase} />
                <Text size="xs" c="dimmed">{`${count(done)} of ${count(total)} ${unit}`}</Text>
              </Group>
            )}
            <Figures
              of={{
                Captured: ifKnown(captured, count),
                Applied: ifKnown(applied, count),
                Lag: ifKnown(captured, (all) => count(Math.max(0, all - (applied ?? 0)))),
                "Longest hold": job.pauseMs ? duration(job.pauseMs) : "none yet",
                Throttle: ifKnown(job.throttlePercent, (share) => `${share}%`),
                Writers: job.writersThrottled ? "throttled" : "not slowed",
              }}
            />
            <Group gap="xs" justify="space-between">
              <Throttle job={job} give={give} />
              <TestWorkload db={job.db} />
            </Group>
          </Stack>
          <CatchUpChart job={job} seenAt={seenAt} />
        </div>
      ) : (
        status
      )}
      {error && <Failed error={error} />}
    </Panel>
  );
}
