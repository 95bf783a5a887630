import {
  Button,
  Checkbox,
  Code,
  CopyButton,
  Group,
  SegmentedControl,
  Select,
  Text,
  TextInput,
} from "@mantine/core";
import { IconPlayerPlay } from "@tabler/icons-react";
import type { RecoveryInputs } from "../../../explore/recovery-inputs.js";
import type { Simulation as Result } from "../../../simulation/simulate.js";
import { useQuestion, useRoute } from "../../api/hooks.js";
import { addressOfView, useParameters, visit } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Empty, Failed, Loading } from "../../parts/states.js";
import { fatesOf } from "./fates.js";
import { InputTable } from "./input-table.js";
import { PlanChart } from "./plan-chart.js";
import { commandLine, type Request, useRequest } from "./request.js";
import { Verdict } from "./verdict.js";
import "./simulation.css";

const AIMS = [
  { value: "now", label: "Now" },
  { value: "cursor", label: "The cursor" },
  { value: "typed", label: "A time" },
];

export function Simulation() {
  const { db } = useParameters();
  const asked = useQuestion("recoveryInputs", { db }, { version: useMoment().end });
  const found = asked.data;
  if (!asked.error && found?.db) return <Rehearsal db={found.db} found={found} />;
  return (
    <>
      <Heading title="Simulation" />
      {asked.error ? (
        <Failed error={asked.error} retry={asked.refetch} />
      ) : found ? (
        <Empty title="No database is registered in RECON">
          Add one with <Code>reconlog define</Code>, and then rehearse its recovery here.
        </Empty>
      ) : (
        <Loading label="Reading the log" />
      )}
    </>
  );
}

function TargetChoice({ request, run }: { request: Request; run(): void }) {
  const { aim, typed, to, pitr, change } = request;
  return (
    <>
      <Text size="sm" c="dimmed">
        Recover to
      </Text>
      <SegmentedControl
        aria-label="Target"
        data={AIMS}
        value={aim}
        onChange={(chosen) => change({ aim: chosen })}
      />
      {aim === "typed" && (
        <TextInput
          aria-label="Target time"
          placeholder="@123, a time or before:JOB"
          classNames={{ input: "mono" }}
          w={230}
          value={typed}
          onChange={(event) => change({ target: event.currentTarget.value })}
          onKeyDown={({ key }) => key === "Enter" && to && run()}
        />
      )}
      <Checkbox
        label="Point in time (PITR)"
        disabled={to === undefined}
        checked={pitr}
        onChange={(event) => change({ pitr: event.currentTarget.checked ? "yes" : undefined })}
      />
    </>
  );
}

function Rehearsal({ db, found }: { db: string; found: RecoveryInputs }) {
  const request = useRequest();
  const { to, pitr, lost, hasRun } = request;
  const query = { names: db, to, pitr: pitr || undefined, lose: lost };
  const asked = useRoute<Result>("/recovery/simulation", query, {
    enabled: hasRun,
    keepLast: false,
  });
  const isRunning = hasRun && asked.isFetching;
  const result =
    hasRun && !isRunning && !asked.error ? (asked.data as Result | undefined) : undefined;
  const fateOf = fatesOf(lost, result);
  const run = () => (hasRun ? asked.refetch() : request.run());
  const command = commandLine(db, request);
  const isRegistered = found.databases.includes(db);

  const outcome = () => {
    if (result) return <Verdict result={result} />;
    if (isRunning) return <Loading label="Recovering in a sandbox" />;
    if (hasRun && asked.error) return <Failed error={asked.error} />;
    return (
      <Empty title="Not run yet">
        The data sets of {db} are taken to be gone. Mark what else is lost, in the table or on the
        chart, choose a target, and run. The home stays as it is.
      </Empty>
    );
  };
  return (
    <>
      <Heading title="Simulation">
        <Select
          aria-label="Database"
          classNames={{ input: "mono", option: "mono" }}
          w={140}
          searchable={found.databases.length > 8}
          allowDeselect={false}
          data={found.databases}
          value={db}
          onChange={(other) => other && visit(addressOfView("simulation", { db: other }))}
        />
        <TargetChoice request={request} run={run} />
        <Button
          leftSection={<IconPlayerPlay size={14} />}
          disabled={!isRegistered || (request.aim === "typed" && !to)}
          onClick={() => isRunning || run()}
        >
          Run
        </Button>
      </Heading>
      {isRegistered ? (
        <>
          <PlanChart inputs={found.inputs} {...{ db, request, result, fateOf }} />
          <div className="fill rehearsal">
            <InputTable {...{ found, request, fateOf }} />
            <Panel title="Verdict">{outcome()}</Panel>
            <Group className="command" gap="xs" wrap="nowrap">
              <Code flex={1} role="group" aria-label="Command line">
                {command}
              </Code>
              <CopyButton value={command}>
                {({ copied, copy }) => (
                  <Button size="compact-xs" variant="default" flex="none" onClick={copy}>
                    {copied ? "Copied" : "Copy the command"}
                  </Button>
                )}
              </CopyButton>
            </Group>
          </div>
        </>
      ) : (
        <Empty title={`RECON has no database ${db}`}>
          Nothing records its copies or logs. Choose another.
        </Empty>
      )}
    </>
  );
}
