/** How the runs that were started from the console have ended, even while no page was open. */
import { Alert, Text } from "@mantine/core";
import { useSessionStorage } from "@mantine/hooks";
import { IconAlertTriangle, IconInfoCircle } from "@tabler/icons-react";
import type { GroupResult } from "../../../reorg/group.js";
import type { RestartResult } from "../../../reorg/restart.js";
import type { DetachedRun } from "../../../server/detached.js";
import { duration, plural, time } from "../../parts/format.js";
import { useRuns } from "./jobs.js";

function describe({ db, operation, failure, result }: DetachedRun) {
  if (failure?.code === "CANCELLED") return { text: `${db}: ${failure.reason}.` };
  if (failure) return { text: `${db}: ${failure.reason} [${failure.code}]`, color: "red" };
  const { warnings } = result as GroupResult | RestartResult;
  const said =
    operation === "reorganize"
      ? tookOver(result as GroupResult)
      : restarted(result as RestartResult);
  const text = [`${db}: ${said}.`, ...warnings.map((each) => `Warning: ${each}.`)].join(" ");
  return { text, color: warnings.length > 0 ? "orange" : undefined };
}

const tookOver = ({ job, outcome, applied, pauseMs }: GroupResult) =>
  `${outcome} by ${job}, with ${plural(applied, "update")} applied and writers held for ${duration(pauseMs)}`;

const restarted = (result: RestartResult) =>
  result.restarted.map(({ job, outcome }) => `${job} was ${outcome}`).join(", ") ||
  "no job was left to restart";

/** Trouble stays until it is dismissed. Other news gives way to the next run. */
export function Notices() {
  const { data: runs = [] } = useRuns();
  const [dismissed, setDismissed] = useSessionStorage<string[]>({
    key: "reconlog.dismissed",
    defaultValue: [],
  });
  return runs.map((run, at) => {
    if (!run.ended || dismissed.includes(run.id)) return null;
    const { text, color } = describe(run);
    if (at > 0 && !color) return null;
    const Icon = color ? IconAlertTriangle : IconInfoCircle;
    return (
      <Alert
        key={run.id}
        color={color}
        icon={<Icon size={18} />}
        px="sm"
        py={8}
        withCloseButton
        closeButtonLabel="Dismiss"
        onClose={() => setDismissed([...dismissed.slice(-50), run.id])}
      >
        <Text size="sm">
          {time(run.ended)} UTC. {text}
        </Text>
      </Alert>
    );
  });
}
